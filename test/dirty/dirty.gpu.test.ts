import { expect, it, onTestFinished } from 'vitest';
import { createEngine, fitScattered } from '../../src/index.js';
import { extremes, gridOver, maxDifference } from '../support/measures.js';
import { spoiled } from '../support/spoil.js';
import { showers } from './support.js';

it.each([
  ['fitScattered', 'multilevel'],
  ['fitScattered', 'polynomial'],
  ['fitTiled', 'multilevel'],
])(
  '%s by method %s rejects the same points on the GPU, and obeys limits in float32',
  async (call, method) => {
    const engine = await createEngine({ backend: 'gpu' });
    onTestFinished(() => engine.destroy());
    const [points, options] = [spoiled(showers(3000)), { method, outliers: 'reject', limits: [0, 20.1] }];
    const [{ spline, report }, core] = [await engine[call](points, options), fitScattered(points, options)];
    expect(report.backend).toBe('gpu');
    expect(report.outliers).toEqual(core.report.outliers);
    expect(report.outliers.count).toBeGreaterThan(12);
    const grid = gridOver(spline, 400);
    const { value } = await engine.evaluateGrid(spline, grid);
    const [lowest, highest] = extremes(value);
    expect(lowest).toBeGreaterThanOrEqual(0);
    expect(highest).toBeLessThanOrEqual(20.1);
    expect(maxDifference(value, core.spline.evaluateGrid(grid).value)).toBeLessThan(0.02);
  },
);
