import { describe, expect, it } from 'vitest';
import { prefixSums } from '../../src/gpu/sort/prefix-sums.js';
import { radixSort } from '../../src/gpu/sort/radix-sort.js';
import { fitScattered } from '../../src/index.js';
import { engineOn, gpuEngine, ownDevice, SMALL_LIMITS, sharedDevice, withGpu } from '../support/gpu.js';
import { maxDifference } from '../support/measures.js';
import { randomPoints, shuffled } from '../support/points.js';
import { seededRandom } from '../support/random.js';
import { watchDevice } from '../support/watch-device.js';
import { compareBackends } from './agreement.js';
import { LAYOUTS, layout, moved, PROBES, valuesAt, weighted } from './support.js';

const CUBIC = { method: 'polynomial', degree: 3, minSingularValue: 0.25 };
const whereRun = ({ stages }) => Object.fromEntries(stages.map(({ name, backend }) => [name, backend]));

describe('on the device', () => {
  it.each([1, 32, 33, 5000])('%i numbers are summed, and sorted with equal keys in order', async (count) => {
    const random = seededRandom(count);
    const keys = Uint32Array.from({ length: count }, () => 1021 * Math.floor(500 * random()));
    const pairs = [...keys].map((key, index) => [key, index]);
    await withGpu(async (gpu) => {
      const sums = gpu.upload(keys);
      prefixSums(gpu, sums, count);
      let sum = 0;
      const expected = keys.map((key) => {
        sum += key;
        return sum - key;
      });
      expect(new Uint32Array(await gpu.read(sums))).toEqual(expected);
      const sorted = await radixSort(gpu, gpu.upload(Uint32Array.from(pairs.flat())), count, 19);
      expect([...new Uint32Array(await gpu.read(sorted))]).toEqual(pairs.sort((a, b) => a[0] - b[0]).flat());
    }, SMALL_LIMITS);
  });
});

describe('the polynomial method on the GPU', () => {
  async function expectAgreement(engine, points, options, tolerance = 1e-4) {
    const { gpu, cpu, disputed, difference } = await compareBackends(engine, points, options);
    expect(whereRun(gpu.report)).toMatchObject({ bin: 'gpu', fit: 'gpu', extend: 'gpu' });
    expect(disputed, JSON.stringify(options)).toBe(0);
    expect(difference, JSON.stringify(options)).toBeLessThan(tolerance);
    const { degrees, grown, thinned, triangles, options: resolved } = cpu.report;
    expect(gpu.report).toMatchObject({
      backend: 'gpu',
      degrees,
      grown,
      thinned,
      triangles,
      options: resolved,
    });
    expect(gpu.spline.coverage).toEqual(cpu.spline.coverage);
  }

  it('agrees with the core on every layout, with and without weights', async () => {
    const engine = await gpuEngine();
    for (const name of LAYOUTS) {
      const points = layout(name, 2000, { noise: 0.05 });
      await expectAgreement(engine, points, CUBIC);
      await expectAgreement(engine, weighted(points), { ...CUBIC, minPoints: 30, maxPoints: 20 });
    }
  });

  it('agrees with the core on few points, long meshes, extreme weights and a site of 70,000 points', async () => {
    const engine = await gpuEngine();
    for (const count of [2, 3]) await expectAgreement(engine, randomPoints(count), CUBIC);
    for (const cells of [
      [1, 1],
      [3000, 1],
      [2, 500],
    ])
      await expectAgreement(engine, randomPoints(3000), { ...CUBIC, cells });
    const points = randomPoints(1000, { noise: 0.01 });
    await expectAgreement(
      engine,
      { ...points, weights: points.x.map((_, k) => [1e6, 1e-9][k % 100] ?? 1) },
      CUBIC,
    );
    const crowd = weighted(randomPoints(70_000, { noise: 1 }));
    for (const column of [crowd.x, crowd.y]) column.fill(0.5, 100);
    await expectAgreement(engine, crowd, { ...CUBIC, cells: [8, 8] });
  });

  it.each([
    { degree: 0 },
    { degree: 1, averaged: true },
    { degree: 2, minSingularValue: 0 },
    { degree: 4, smoothness: 2, averaged: true, cells: [7, 6] },
    { degree: 5, smoothness: 2 },
    { degree: 6, smoothness: 2, supersmooth: true },
  ])('agrees with the core for %j', async (options) => {
    await expectAgreement(await gpuEngine(), weighted(randomPoints(1500, { noise: 0.01 })), {
      ...CUBIC,
      ...options,
    });
  });

  it('repeats exactly, even within small limits, and ignores order, origin and units', async () => {
    const [engine, small] = [await gpuEngine(), await gpuEngine(SMALL_LIMITS)];
    const options = { ...CUBIC, cells: [90, 80] };
    for (const name of ['uniform', 'lattice', 'repeats']) {
      const points = layout(name, 6000, { noise: 0.01 });
      const { spline, report } = await engine.fitScattered(points, options);
      const again = await small.fitScattered(points, options);
      expect(maxDifference(again.spline.coefficients, spline.coefficients)).toBe(0);
      expect(again.report).toMatchObject({ degrees: report.degrees, warnings: report.warnings });
      for (const [scale, shift] of [
        [1e-6, 0],
        [1e6, 1e7],
      ]) {
        const other = await engine.fitScattered(shuffled(moved(points, scale, shift)), options);
        const values = valuesAt(other.spline, moved(PROBES, scale, shift)).map(
          (value) => (value - shift) / scale,
        );
        expect(maxDifference(values, valuesAt(spline))).toBeLessThan(1e-5);
      }
    }
  });

  it('uploads the points once, reads back only at the end, and then creates only the new spline’s buffer', async () => {
    const device = await ownDevice();
    const watch = watchDevice(device);
    const engine = engineOn(device);
    const points = randomPoints(20_000);
    await engine.fitScattered(points, { method: 'polynomial' });
    const calls = [];
    watch.onCall = (name) => calls.push(name);
    const counts = await watch.during(() => engine.fitScattered(points, { method: 'polynomial' }));
    expect(counts).toMatchObject({ pipelines: 0, readbacks: 2 });
    // None, if an earlier spline has been collected.
    expect(counts.buffers).toBeLessThanOrEqual(1);
    expect(counts.uploadedBytes).toBeLessThan(16 * 20_000 + 2 ** 15);
    expect(counts.submissions).toBeLessThan(16);
    expect(
      calls.slice(calls.indexOf('readbacks')).filter((name) => name === 'submissions').length,
    ).toBeLessThanOrEqual(1);
  });
});

describe('a GPU engine with workers', () => {
  it.each([
    [{ method: 'hybrid', degree: 1, minPoints: 12, cells: [70, 60] }, 2000, []],
    [{ method: 'rbf', smoothness: 2, cells: [40, 40] }, 2000, []],
    [CUBIC, 9000, [expect.stringMatching(/CPU did the local fits.* 72000 bytes/)]],
  ])('fits %j to %i points in float64 within small limits, and says so', async (options, count, warnings) => {
    const engine = engineOn(await sharedDevice(), { limits: SMALL_LIMITS, workers: 2 });
    const points = randomPoints(count);
    const { spline, report } = await engine.fitScattered(points, options);
    expect(whereRun(report)).toEqual({ scan: 'cpu', bin: 'cpu', fit: 'cpu', extend: 'gpu' });
    expect(report.warnings).toEqual(warnings);
    expect(maxDifference(valuesAt(spline), valuesAt(fitScattered(points, options).spline))).toBeLessThan(
      1e-5,
    );
  });

  it('leaves disks too large for one invocation to the CPU', async () => {
    const options = { method: 'polynomial', cells: [2, 2], maxPoints: 1e9 };
    const { report } = await (await gpuEngine()).fitScattered(randomPoints(17_000), options);
    expect([whereRun(report).fit, ...report.warnings]).toEqual(['cpu', expect.stringContaining('maxPoints')]);
  });
});
