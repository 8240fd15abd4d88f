import { describe, expect, it } from 'vitest';
import { runSteps } from '../../src/core/steps.js';
import { extend } from '../../src/core/triangular/extension.js';
import { fitLayout } from '../../src/core/triangular/layout.js';
import { DeviceExtension, fitBands } from '../../src/gpu/triangular/extension.js';
import { tileBands } from '../../src/gpu/triangular/tiles.js';
import { withGpu } from '../support/gpu.js';
import { maxDifference, range } from '../support/measures.js';
import { exactFits, KINDS, queries, randomFits, randomPolynomial, splineFrom } from './support.js';

const UNSCALED = { offset: 0, scale: 1 };

function extendOnDevice(plan, fits, heights, limits) {
  return withGpu(async (gpu) => {
    const extension = new DeviceExtension(gpu, plan, heights);
    await extension.addFromHost(fits);
    return extension.finish({ x: [0, plan.cells[0]], y: [0, plan.cells[1]] });
  }, limits);
}

describe.each(KINDS)('the $name extension of $fits on the GPU', (kind) => {
  it('agrees with the core in several bands and tiles', async () => {
    // The largest table of terms takes 90 kB.
    const limits = { bindingBytes: kind.smoothness === 1 ? 1 << 14 : 96 * 1024, workgroups: 32 };
    const plan = { ...kind, cells: kind.smoothness === 1 ? [23, 41] : [19, 18] };
    expect(tileBands(plan.cells, plan.smoothness, limits.bindingBytes).length).toBeGreaterThan(1);
    const fits = randomFits(plan);
    const expected = runSteps(extend(plan, fits));
    const { coefficients } = await extendOnDevice(plan, fits, UNSCALED, limits);
    expect(maxDifference(coefficients, expected)).toBeLessThan(1e-6 * range(expected));
  });

  it('keeps the relief of a high plateau', async () => {
    const plan = { ...kind, cells: [6, 5] };
    const relief = randomPolynomial(3, 6).map(([p, q, factor]) => [p, q, 1e-2 * factor]);
    const fits = exactFits(plan, [[0, 0, 1e7], ...relief]);
    const spline = await extendOnDevice(plan, fits, { offset: 1e7, scale: 1e-2 });
    const points = queries(spline.domain, 500);
    const expected = splineFrom(plan, fits).evaluate(points).value;
    expect(maxDifference(spline.evaluate(points).value, expected)).toBeLessThan(1e-4 * range(expected));
  });
});

describe('DeviceExtension', () => {
  const plan = { smoothness: 1, supersmooth: false, fits: 'triangles', cells: [9, 30] };
  const domain = { x: [0, 9], y: [0, 30] };

  it('takes bands in any order from one buffer', async () => {
    const fits = Float32Array.from(randomFits(plan));
    const spline = await withGpu(async (gpu) => {
      const extension = new DeviceExtension(gpu, plan, UNSCALED);
      const uploaded = gpu.upload(fits);
      for (const [from, to] of [
        [29, 30],
        [0, 7],
        [8, 29],
        [7, 8],
      ])
        await extension.add(uploaded, from, to, 0);
      return extension.finish(domain);
    });
    expect(maxDifference(spline.coefficients, runSteps(extend(plan, Float64Array.from(fits))))).toBeLessThan(
      1e-5,
    );
  });

  it('offers bands whose fits fill a binding without overflowing it', () => {
    const rowBytes = 4 * fitLayout(plan).rowLength;
    expect(fitBands(plan, 22 * rowBytes + 8)).toEqual([
      { from: 0, to: 20 },
      { from: 20, to: 30 },
    ]);
  });

  it('returns no spline with rows missing', async () => {
    await expect(withGpu((gpu) => new DeviceExtension(gpu, plan, UNSCALED).finish(domain))).rejects.toThrow(
      '0 of 30 rows',
    );
  });
});
