import { expect, it, onTestFinished } from 'vitest';
import { finestCells, MEMORY_BUDGET } from '../../src/core/scattered/multilevel/resolution.js';
import { Sampler } from '../../src/core/scattered/multilevel/sample.js';
import { runSteps } from '../../src/core/steps.js';
import { coefficientCount } from '../../src/core/triangular/nodes.js';
import { createEngine, fitScattered } from '../../src/index.js';
import { randomPoints, shuffled } from '../support/points.js';
import { sourceOf } from './layouts.js';
import { distance, mapColumns, UNIT_SQUARE } from './support.js';

async function cpuEngine(workers) {
  const engine = await createEngine({ backend: 'cpu', workers });
  onTestFinished(() => engine.destroy());
  return engine;
}

it('depends on neither order, chunks nor workers, where only a sample is validated', async () => {
  const points = mapColumns(randomPoints(600_000, { noise: 1e-3 }), { weights: (x) => 1 + x });
  const expected = fitScattered(points);
  for (const [workers, size] of [
    [0, 999],
    [2, 70_001],
    [3, 600_000],
  ]) {
    const engine = await cpuEngine(workers);
    const { spline, report } = await engine.fitScattered(sourceOf(shuffled(points, size), size));
    expect(report.options).toEqual(expected.report.options);
    expect(distance(spline, expected.spline)).toBeLessThan(1e-10);
  }
});

it.each([1, 2])('joins the bands of workers without a seam at smoothness %i', async (smoothness) => {
  const points = randomPoints(3000, { noise: 0.01 });
  const options = { cells: [211, 333], smoothing: 0.1, smoothness };
  const { spline } = await (await cpuEngine(2)).fitScattered(points, options);
  expect(distance(spline, fitScattered(points, options).spline, 700)).toBeLessThan(1e-11);
});

it('reads a large source once for each thing that it is not told', async () => {
  const points = randomPoints(2_200_000, { noise: 0.1 });
  const engine = await cpuEngine(2);
  const passes = [];
  for (const options of [{ domain: UNIT_SQUARE, cells: [32, 32] }, { domain: UNIT_SQUARE }, {}]) {
    const source = sourceOf(points, 50_000);
    expect((await engine.fitScattered(source, options)).report.points).toBe(2_200_000);
    passes.push(source.passes);
  }
  expect(passes).toEqual([1, 2, 3]);

  const spent = sourceOf(points, 50_000)();
  await expect(engine.fitScattered(() => spent)).rejects.toMatchObject({ code: 'source-changed' });
});

it('reads a small source once', async () => {
  const source = sourceOf(randomPoints(1000), 64);
  await (await cpuEngine(0)).fitScattered(source);
  expect(source.passes).toBe(1);
});

it('names a bad value by its place in the whole source', async () => {
  const points = randomPoints(1000);
  points.z[777] = Number.NaN;
  await expect((await cpuEngine(0)).fitScattered(sourceOf(points, 100))).rejects.toThrow('z[777]');
});

it.each([1, 2])(
  'keeps the cells for any number of points within the budget at smoothness %i',
  (smoothness) => {
    const sampler = new Sampler(UNIT_SQUARE, 2 ** 18);
    sampler.add(randomPoints(20_000));
    for (const count of [1e7, 1e8, 1e12]) {
      const cells = runSteps(
        finestCells({ sample: sampler.sample, count, domain: UNIT_SQUARE, smoothness }, 1),
      );
      const filled = Math.min(count, cells[0] * cells[1]);
      const bytes = 8 * (coefficientCount(cells, smoothness) + (39 * filled * 4) / 3);
      expect(bytes / MEMORY_BUDGET).toBeGreaterThan(0.7);
      expect(bytes / MEMORY_BUDGET).toBeLessThan(1.01);
    }
  },
);
