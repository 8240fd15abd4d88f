// Masks and float32 results on both backends, and which backend 'auto' picks.
import { describe, expect, it } from 'vitest';
import { GpuContext } from '../../src/gpu/context.js';
import { BezierPatches, createEngine, fitScattered } from '../../src/index.js';
import { fieldsIn, storage } from '../support/buffers.js';
import { engineIn, gpuEngine, ownDevice, SMALL_LIMITS, sharedDevice } from '../support/gpu.js';
import { randomPoints } from '../support/points.js';
import { watchDevice } from '../support/watch-device.js';
import { DOMAIN, expectClose, sampleCurve, sampleGrid, sampleQueries, sampleSurface } from './samples.js';

const [west, south] = [DOMAIN.x[0], DOMAIN.y[0]];
const ring = (left, bottom, right, top) =>
  [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ].map(([x, y]) => [west + x, south + y]);
const frame = { type: 'Polygon', coordinates: [ring(10, 10, 90, 40), ring(30, 20, 50, 30)] };
const surface = sampleSurface();
const points = sampleQueries(5001, 0.02);
const grid = sampleGrid(101, 51);
const wedge = { x: points.x, y: points.y.map((y, i) => south + ((y - south) * (points.x[i] - west)) / 100) };
const { spline } = fitScattered(
  { ...wedge, z: wedge.x.map((x, i) => (x - west) * (wedge.y[i] - south)) },
  { cells: [40, 20] },
);
const ENGINES = {
  cpu: () => createEngine({ backend: 'cpu', workers: 0 }),
  gpu: () => gpuEngine(SMALL_LIMITS),
};
const MASKED = [
  ['a polygon', surface, frame],
  ['the footprint', spline, 'footprint'],
];

it('a polygon keeps the nodes on its edges, and drops its hole', () => {
  expect(surface.evaluateGrid(grid, { mask: frame }).value.filter(Number.isFinite)).toHaveLength(
    81 * 31 - 19 * 9,
  );
});

describe.each(['cpu', 'gpu'])('on the %s', (backend) => {
  it.each(MASKED)('%s masks as in the core', async (_, each, mask) => {
    const engine = await ENGINES[backend]();
    const options = { mask, derivatives: 1 };
    expectClose(await engine.evaluate(each, points, options), each.evaluate(points, options));
    expectClose(await engine.evaluateGrid(each, grid, options), each.evaluateGrid(grid, options));
    await expect(engine.evaluate(sampleCurve(), points, { mask })).rejects.toThrow('"mask" is not an option');
  });

  it.each([0, 1])('gives float32 results above an origin, with derivatives: %i', async (derivatives) => {
    const engine = await ENGINES[backend]();
    const options = { derivatives, mask: frame };
    const result = await engine.evaluate(surface, points, {
      ...options,
      format: 'float32',
      valueOrigin: 8000,
    });
    const expected = surface.evaluate(points, options);
    expect(result.dx ?? result.value).toBeInstanceOf(Float32Array);
    expectClose(result, { ...expected, value: expected.value.map((z) => z - 8000) }, 2e-5);
    await expect(engine.evaluate(surface, points, { valueOrigin: 1 })).rejects.toThrow('format "float32"');
  });

  it('gives float32 points of patches', async () => {
    const patches = new BezierPatches({
      degree: 1,
      dimension: 3,
      controlPoints: [0, 0, 9, 4, 0, 9, 0, 4, 9],
    });
    const at = { patch: [0], u: [0.25], v: [0.5] };
    const { value } = await (await ENGINES[backend]()).evaluate(patches, at, {
      format: 'float32',
      valueOrigin: [0, 0, 9],
    });
    expect(value).toEqual(Float32Array.from(patches.evaluate(at).value, (c, axis) => c - [0, 0, 9][axis]));
  });
});

it.each(MASKED)(
  '%s masks results that stay in a buffer, for queries in buffers too',
  async (_, each, mask) => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const options = { mask, derivatives: 1 };
    const into = storage(engine.device, new Float32Array(3 * 101 * 51));
    const target = { ...options, into, valueOrigin: 8000 };
    const expectInBuffer = async (written, { outside: _, ...expected }) =>
      expectClose(await fieldsIn(into, written), { ...expected, value: expected.value.map((z) => z - 8000) });
    await expectInBuffer(await engine.evaluateGrid(each, grid, target), each.evaluateGrid(grid, options));
    const [x, y] = [points.x, points.y].map((column) => storage(engine.device, column, 0));
    await expectInBuffer(
      await engine.evaluate(each, { x, y, format: 'float64' }, target),
      each.evaluate(points, options),
    );
  },
);

it("leaves small jobs to the CPU under 'auto'", async () => {
  const device = await ownDevice();
  const watch = watchDevice(device);
  const engine = engineIn(new GpuContext(device), { fallback: true, selective: true });
  expect(await engine.evaluate(surface, points)).toEqual(surface.evaluate(points));
  expect(watch.counts.submissions).toBe(0);
  await engine.evaluate(surface, points, { into: storage(device, points.x) });
  expect(watch.counts.submissions).toBe(1);
  await engine.evaluateGrid(surface, sampleGrid(300, 300));
  expect(watch.counts.submissions).toBe(2);
});

it("leaves small fits, and kernels that are slow to compile, to the CPU under 'auto'", async () => {
  const engine = engineIn(new GpuContext(await sharedDevice()), { fallback: true, selective: true });
  const backendOf = async (count, options) =>
    (await engine.fitScattered(randomPoints(count), { method: 'polynomial', cells: [4, 4], ...options }))
      .report.backend;
  expect(await backendOf(500)).toBe('cpu');
  expect(await backendOf(3000, { degree: 5, smoothness: 2 })).toBe('cpu');
  expect(await backendOf(3000)).toBe('gpu');
});
