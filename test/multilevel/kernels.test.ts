import { expect, it, onTestFinished, vi } from 'vitest';
import { fitScattered } from '../../src/index.js';
import { randomPoints } from '../support/points.js';
import { mapColumns } from './support.js';

it('falls back on JavaScript where WebAssembly is forbidden, says so, and gives the same bits', async () => {
  const points = mapColumns(randomPoints(7001, { noise: 0.01 }), { y: (y) => y ** 4, weights: (x) => 1 + x });
  const cases = [{}, { cells: [131, 9], smoothing: 0.3 }];
  const expected = cases.map((options) => fitScattered(points, options));

  onTestFinished(() => vi.restoreAllMocks());
  vi.spyOn(WebAssembly, 'Module').mockImplementation(
    class {
      constructor() {
        throw new WebAssembly.CompileError('refused by the security policy');
      }
    },
  );
  vi.resetModules();
  const fresh = await import('../../src/fit/scattered.js');
  for (const [k, { spline, report }] of cases
    .map((options) => fresh.fitScattered(points, options))
    .entries()) {
    expect([report.kernels, expected[k].report.kernels]).toEqual(['javascript', 'webassembly']);
    expect(report.estimatedError).toBe(expected[k].report.estimatedError);
    expect(spline.coefficients.findIndex((value, n) => value !== expected[k].spline.coefficients[n])).toBe(
      -1,
    );
  }
});
