import { describe, expect, it } from 'vitest';
import { heightStride } from '../../src/core/triangular/nodes.js';
import { tileBands } from '../../src/gpu/triangular/tiles.js';
import { TriangularSpline } from '../../src/index.js';
import { engineOn, gpuEngine, ownDevice, SMALL_LIMITS } from '../support/gpu.js';
import { maxDifference, range } from '../support/measures.js';
import { randomPoints } from '../support/points.js';
import { watchDevice } from '../support/watch-device.js';
import { queries, randomCoverage, randomSpline } from './support.js';

/** The same fields, NaN in the same places, and numbers within `tolerance` of each field's range. */
function expectAgreement(actual, expected, tolerance = 1e-5) {
  expect(Object.keys(actual).sort()).toEqual(Object.keys(expected).sort());
  const { outside, ...fields } = expected;
  expect(actual.outside).toBe(outside);
  for (const [name, field] of Object.entries(fields)) {
    expect(
      field.findIndex((value, n) => Number.isNaN(value) !== Number.isNaN(actual[name][n])),
      name,
    ).toBe(-1);
    const [a, b] = [actual[name], field].map((values) => values.filter((value) => !Number.isNaN(value)));
    expect(maxDifference(a, b), name).toBeLessThan(tolerance * range(b));
  }
}

describe.each([
  { smoothness: 1, cells: [70, 101] },
  { smoothness: 2, cells: [21, 26] },
])('a spline of smoothness $smoothness on the GPU', ({ smoothness, cells }) => {
  const domain = { x: [512_000.1, 512_030.7], y: [6_800_000.3, 6_800_090.9] };
  const spline = randomSpline(smoothness, cells, { domain, coverage: randomCoverage(cells, 0.02) });

  it.each([0, 1, 2])('agrees with the core up to derivative %i, in tiles', async (derivatives) => {
    expect(tileBands(cells, smoothness, SMALL_LIMITS.bindingBytes).length).toBeGreaterThan(2);
    const engine = await gpuEngine(SMALL_LIMITS);
    const points = queries(domain, 9000, 0.05);
    expectAgreement(
      await engine.evaluate(spline, points, { derivatives }),
      spline.evaluate(points, { derivatives }),
    );
  });

  it.each(['nan', 'clamp', 'extrapolate'])('masks the same points under the policy %s', async (outside) => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const points = queries(domain, 3000, 0.04);
    const options = { outside, maxDistance: 3.1 };
    expectAgreement(await engine.evaluate(spline, points, options), spline.evaluate(points, options));
  });

  it('masks the same nodes of a grid that lies on the edges of the cells', async () => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const [x, y] = [domain.x, domain.y].map(([min, max], axis) => {
      return { start: max, step: (min - max) / cells[axis], count: cells[axis] + 2 };
    });
    const options = { derivatives: 1, maxDistance: 4 };
    expectAgreement(
      await engine.evaluateGrid(spline, { x, y }, options),
      spline.evaluateGrid({ x, y }, options),
    );
  });

  it('keeps the far edges of a covered cell when maxDistance is 0', async () => {
    const engine = await gpuEngine();
    const single = randomSpline(smoothness, [1, 1], { coverage: Uint8Array.of(1) });
    const sizes = queries({ x: [0.1, 9], y: [0.1, 9] }, 20);
    for (const [n, x] of sizes.x.entries()) {
      const y = sizes.y[n];
      const stretched = new TriangularSpline({ ...single, domain: { x: [0, x], y: [0, y] } });
      const { value } = await engine.evaluate(stretched, { x: [x], y: [y] }, { maxDistance: 0 });
      expect(value[0]).toBeCloseTo(single.at(1, 1), 5);
    }
  });

  it('agrees right on the diagonals, the edges and the centres', async () => {
    const square = randomSpline(smoothness, [2, 2]);
    const axis = { start: 0, step: 1 / 8, count: 17 };
    const args = [{ x: axis, y: axis }, { derivatives: 2 }];
    expectAgreement(await (await gpuEngine()).evaluateGrid(square, ...args), square.evaluateGrid(...args));
  });

  it.each([
    [1e-3, 1e7],
    [1e-60, 0],
    [1e60, -1e62],
  ])('keeps a relief of %d on a height of %d', async (relief, height) => {
    const stride = heightStride(smoothness);
    const coefficients = spline.coefficients.map((value, at) => relief * value + (at % stride ? 0 : height));
    const moved = new TriangularSpline({ ...spline, coefficients });
    const points = queries(domain, 1000);
    const result = await (await gpuEngine()).evaluate(moved, points, { derivatives: 1 });
    expectAgreement(result, moved.evaluate(points, { derivatives: 1 }), 2e-5);
  });
});

it('evaluates a spline that was fitted on the device without uploading it', async () => {
  const device = await ownDevice();
  const watch = watchDevice(device);
  const engine = engineOn(device);
  const { spline } = await engine.fitScattered(randomPoints(4000), { method: 'polynomial', cells: [40, 40] });
  const uploadedFor = async (surface) => {
    const work = () => engine.evaluate(surface, { x: [0.5], y: [0.5] });
    return (await watch.during(work)).uploadedBytes;
  };
  const fitted = await uploadedFor(spline);
  expect((await uploadedFor(new TriangularSpline(spline))) - fitted).toBe(4 * spline.coefficients.length);
});
