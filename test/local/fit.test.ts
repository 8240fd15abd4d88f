import { describe, expect, it, onTestFinished } from 'vitest';
import { Job } from '../../src/core/job.js';
import { Assembly, allocateCoefficients } from '../../src/core/scattered/local/assembly.js';
import { TriangleFitter } from '../../src/core/scattered/local/triangles.js';
import { runSteps } from '../../src/core/steps.js';
import { collectPoints } from '../../src/engine/collect.js';
import { createEngine, fitScattered } from '../../src/index.js';
import { extremes, maxDifference } from '../support/measures.js';
import { randomPoints, shuffled } from '../support/points.js';
import { binned, LAYOUTS, layout, moved, PROBES, UNIT_SQUARE, valuesAt, weighted } from './support.js';

const METHODS = [
  { method: 'polynomial', degree: 3, minSingularValue: 0.1 },
  { method: 'hybrid', degree: 1 },
  { method: 'rbf' },
];
const surface = (points, options, at = PROBES) => valuesAt(fitScattered(points, options).spline, at);

describe.each(METHODS)('the $method method', (options) => {
  it.each(LAYOUTS)('does not depend on the order, origin or units of the points: %s', (name) => {
    const points = layout(name, 600, { noise: 0.01 });
    const expected = surface(points, options);
    expect(surface(points, options)).toEqual(expected);
    expect(maxDifference(surface(shuffled(points), options), expected)).toBeLessThan(1e-8);
    // The shift rounds coordinates to 2e-9 of the domain.
    for (const [scale, shift, tolerance] of [
      [1e-6, 0, 1e-8],
      [1e6, 0, 1e-8],
      [1, 1e7, 1e-4],
    ]) {
      const values = surface(moved(points, scale, shift), options, moved(PROBES, scale, shift));
      expect(
        maxDifference(
          values.map((value) => (value - shift) / scale),
          expected,
        ),
      ).toBeLessThan(tolerance);
    }
  });

  it.each(LAYOUTS)("strays by less than twice the data's range: %s", (name) => {
    const [low, high] = extremes(surface(layout(name, 2000, { noise: 0.01 }), options));
    expect(low).toBeGreaterThan(-2);
    expect(high).toBeLessThan(3);
  });

  it('fits two points, three points and a constant', () => {
    for (const count of [2, 3, 200]) {
      const values = surface(randomPoints(count, { height: () => 7 }), options);
      expect(
        maxDifference(
          values,
          PROBES.x.map(() => 7),
        ),
      ).toBeLessThan(1e-12);
    }
  });

  it.each([200, 10])('takes repeated points at their weighted mean, with maxPoints %i', (maxPoints) => {
    const { x, y } = randomPoints(100);
    const twice = (first, second) => [...x.map(() => first), ...x.map(() => second)];
    const points = { x: [...x, ...x], y: [...y, ...y], z: twice(0, 5), weights: twice(1, 2) };
    const values = surface(points, { ...options, maxPoints });
    expect(
      maxDifference(
        values,
        PROBES.x.map(() => 4),
      ),
    ).toBeLessThan(1e-9);
  });

  it('ignores an outlier of tiny weight, and the scale of the weights', () => {
    const points = weighted(randomPoints(400, { height: () => 1 }));
    [points.z[7], points.weights[7]] = [100, 1e-9];
    const leastSquares = options.method === 'rbf' ? { ...options, rbfInterpolate: false } : options;
    for (const scale of [1e-200, 1, 1e200]) {
      const values = surface({ ...points, weights: points.weights.map((w) => scale * w) }, leastSquares);
      expect(
        maxDifference(
          values,
          PROBES.x.map(() => 1),
        ),
      ).toBeLessThan(1e-6);
    }
  });
});

describe('the report', () => {
  const points = randomPoints(1000);

  it('counts degrees, fall-backs, and grown and thinned disks', () => {
    const reportOf = (options) => fitScattered(points, { cells: [4, 4], ...options }).report;
    const linear = reportOf({ method: 'polynomial', minPoints: 3, maxPoints: 8, minSingularValue: 0 });
    expect(linear).toMatchObject({
      triangles: 18,
      degrees: [0, 18, 0, 0, 0, 0, 0],
      grown: 0,
      thinned: 18,
      warnings: [],
    });
    const constant = reportOf({
      method: 'polynomial',
      averaged: true,
      minPoints: 1000,
      minSingularValue: 1e9,
    });
    expect(constant).toMatchObject({
      triangles: 144,
      degrees: [144, 0, 0, 0, 0, 0, 0],
      grown: 144,
      thinned: 0,
    });
    expect(constant.warnings).toEqual([expect.stringContaining('only 0 of 144 local fits kept degree 1')]);
    expect(reportOf({ method: 'hybrid', hybridMinSingularValue: 100 })).toMatchObject({
      fallbacks: 18,
      warnings: [expect.stringContaining('fell back')],
    });
  });

  it('shows that a hybrid which falls back is the polynomial fit', () => {
    const shared = { degree: 3, cells: [8, 8], minPoints: 30, maxPoints: 60 };
    const hybrid = surface(points, { method: 'hybrid', ...shared, hybridMinSingularValue: 1e9 });
    expect(maxDifference(hybrid, surface(points, { method: 'polynomial', ...shared }))).toBeLessThan(1e-11);
  });

  it('says that interpolation has no use for weights', () => {
    expect(fitScattered(weighted(points), { method: 'rbf' }).report.warnings[0]).toContain('rbfInterpolate');
  });

  it.each([1, 2])('warns of a surface that swings far beyond the data, with smoothness %i', (smoothness) => {
    const overshoots = (input, options) =>
      fitScattered(input, { smoothness, domain: UNIT_SQUARE, ...options }).report.warnings.filter((warning) =>
        warning.includes('leaves the range of z'),
      );
    const track = layout('corridor', 500, { noise: 0.1 });
    const cubic = { method: 'polynomial', degree: 3 };
    expect(overshoots(track, { ...cubic, minSingularValue: 0 })).toEqual([
      expect.stringContaining('raise minSingularValue'),
    ]);
    expect(overshoots(track, cubic)).toEqual([]);
    for (const level of [0, 0.1, -1e7]) {
      expect(overshoots({ ...track, z: track.z.map(() => level) }, cubic)).toEqual([]);
    }
  });

  it('comes with a flag on each cell that holds a point', () => {
    const corners = { x: [0, 1, 0.4], y: [0, 1, 0.1], z: [1, 2, 3] };
    expect([...fitScattered(corners, { method: 'polynomial', cells: [3, 2] }).spline.coverage]).toEqual([
      1, 1, 0, 0, 0, 1,
    ]);
  });
});

it.each([1, 2])('assembles the same spline from bands of any height, with smoothness %i', (smoothness) => {
  const input = randomPoints(500);
  const options = { method: 'polynomial', smoothness, cells: [5, 11], domain: UNIT_SQUARE };
  const { plan, points } = binned(input, options);
  const fitter = new TriangleFitter(plan, points);
  for (const bandLength of [1, 200 * smoothness ** 2]) {
    const assembly = new Assembly(plan.extension, bandLength);
    const coefficients = allocateCoefficients(plan.extension);
    for (const band of assembly.bands()) {
      assembly.store(band, band.firstSlot, runSteps(fitter.fit(band.firstSlot, band.endSlot)));
      runSteps(assembly.extend(band, coefficients));
    }
    expect(coefficients).toEqual(fitScattered(input, options).spline.coefficients);
  }
});

describe('a CPU engine', () => {
  const points = weighted(randomPoints(20_000, { noise: 0.01 }));
  const cpuEngine = async (workers) => {
    const engine = await createEngine({ backend: 'cpu', workers });
    onTestFinished(() => engine.destroy());
    return engine;
  };

  /** Chunks of 1,000 points, in arrays that are overwritten each time. */
  async function* source() {
    const chunk = Object.fromEntries(Object.keys(points).map((name) => [name, new Float64Array(1000)]));
    for (let at = 0; at < points.x.length; at += 1000) {
      for (const name of Object.keys(chunk)) chunk[name].set(points[name].subarray(at, at + 1000));
      yield chunk;
    }
  }

  it("gives the core's coefficients exactly, across workers and from a source", async () => {
    const engine = await cpuEngine(2);
    for (const options of METHODS) {
      const fractions = [];
      const onProgress = ({ fraction }) => fractions.push(fraction);
      const cells = options.method === 'polynomial' ? [100, 100] : [36, 36];
      const { spline, report } = await engine.fitScattered(source, { ...options, cells, onProgress });
      const core = fitScattered(points, { ...options, cells });
      expect(maxDifference(spline.coefficients, core.spline.coefficients)).toBe(0);
      expect({ ...report, stages: [] }).toEqual({ ...core.report, stages: [] });
      expect(report.stages.map(({ name }) => name)).toEqual(['scan', 'bin', 'fit', 'extend']);
      expect(fractions.at(-1)).toBe(1);
    }
  });

  it('stops when aborted in the middle, as the core does', async () => {
    const aborting = () => {
      const controller = new AbortController();
      const onProgress = ({ stage }) => stage === 'fit' && controller.abort(new Error('enough'));
      return { method: 'rbf', signal: controller.signal, onProgress };
    };
    await expect((await cpuEngine(0)).fitScattered(points, aborting())).rejects.toThrow('enough');
    expect(() => fitScattered(points, aborting())).toThrow('enough');
  });

  it('refuses a source past its limit, and one that returns no chunks', async () => {
    await expect(collectPoints(new Job(), source, undefined, 1500)).rejects.toMatchObject({
      code: 'limit-exceeded',
    });
    await expect(collectPoints(new Job(), () => points)).rejects.toMatchObject({ code: 'invalid-argument' });
  });
});
