import { describe, expect, it } from 'vitest';
import { engineOn, gpuEngine, ownDevice, SMALL_LIMITS, withGpu } from '../support/gpu.js';
import { watchDevice } from '../support/watch-device.js';
import {
  DOMAIN,
  errorOf,
  expectClose,
  sampleCurve,
  sampleGrid,
  sampleQueries,
  sampleSurface,
} from './samples.js';

const surface = sampleSurface();
const curve = sampleCurve();
const POLICIES = ['nan', 'clamp', 'extrapolate'];

/** Queries in and around the domain, after the awkward ones. */
function awkwardQueries() {
  const { x, y } = sampleQueries(5000, 0.02);
  const [left, right] = DOMAIN.x;
  const [bottom, top] = DOMAIN.y;
  x.set([left, right, right * (1 + 2 ** -52), left * (1 - 2 ** -48), NaN, left - 1, Infinity, left, 500_050]);
  y.set([bottom, top, bottom * (1 - 2 ** -52), top, top + 1, NaN, top, -Infinity, top]);
  return { x, y };
}

function storage(device, data) {
  const buffer = device.createBuffer({
    size: data.byteLength,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

/** The fields that a call wrote into a buffer of the shared device. */
async function fieldsIn(buffer, { count, fields }) {
  const stored = new Float32Array(await withGpu((gpu) => gpu.read({ buffer, offset: 0, size: buffer.size })));
  const field = (k) => Float64Array.from({ length: count }, (_, i) => stored[i * fields.length + k]);
  return Object.fromEntries(fields.map((name, k) => [name, field(k)]));
}

describe('evaluation on the GPU, in chunks', () => {
  it.each(POLICIES)('treats queries outside a surface as the core does under %s', async (outside) => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const options = { derivatives: 2, outside };
    const points = awkwardQueries();
    const grid = sampleGrid(101, 47, 0.02);
    expectClose(await engine.evaluate(surface, points, options), surface.evaluate(points, options));
    expectClose(await engine.evaluateGrid(surface, grid, options), surface.evaluateGrid(grid, options));
  });

  it.each(POLICIES)('treats queries outside a curve as the core does under %s', async (outside) => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const options = { derivatives: 3, side: 'left', outside };
    const { x } = awkwardQueries();
    expectClose(await engine.evaluate(curve, { x }, options), curve.evaluate({ x }, options));
  });

  it("throws the core's error for the first query outside", async () => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const points = sampleQueries(9000);
    points.y[4321] = 7;
    points.y[8000] = 7;
    const expected = errorOf(() => surface.evaluate(points, { outside: 'throw' }));
    const buffers = {
      x: storage(engine.device, points.x),
      y: storage(engine.device, points.y),
      format: 'float64',
    };
    await expect(engine.evaluate(surface, points, { outside: 'throw' })).rejects.toMatchObject(expected);
    await expect(engine.evaluate(surface, buffers, { outside: 'throw' })).rejects.toMatchObject(expected);
  });

  it.each([
    [1, 9000],
    [9000, 1],
    [5003, 3],
    [0, 5],
    [5, 0],
  ])('fills a grid of %i × %i nodes', async (nx, ny) => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const grid = sampleGrid(nx, ny);
    expectClose(await engine.evaluateGrid(surface, grid), surface.evaluateGrid(grid));
  });

  it('takes plain arrays, float32 arrays and no points at all', async () => {
    const engine = await gpuEngine();
    const { x, y } = sampleQueries(100);
    for (const points of [
      { x: [...x], y: Float32Array.from(y) },
      { x: [], y: [] },
    ]) {
      expectClose(await engine.evaluate(surface, points), surface.evaluate(points));
    }
  });
});

describe('evaluation with data that stay on the device', () => {
  it('reads float32 offsets from an origin, and writes heights above another', async () => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const origin = [DOMAIN.x[0] + 30, DOMAIN.y[0] + 30];
    const [x, y] = Object.values(awkwardQueries()).map((values, axis) =>
      Float32Array.from(values, (value) => value - origin[axis]),
    );
    const into = storage(engine.device, new Float32Array(3 * x.length));
    const buffers = { x: storage(engine.device, x), y: storage(engine.device, y), origin };
    const written = await engine.evaluate(surface, buffers, { derivatives: 1, into, valueOrigin: 8000 });

    const points = { x: Array.from(x, (at) => origin[0] + at), y: Array.from(y, (at) => origin[1] + at) };
    const { value, dx, dy } = surface.evaluate(points, { derivatives: 1 });
    expectClose(await fieldsIn(into, written), { value: value.map((height) => height - 8000), dx, dy });
  });

  it('writes a grid into a buffer, and nothing past its end', async () => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const grid = sampleGrid(71, 70);
    const into = storage(engine.device, new Float32Array(71 * 70 + 1).fill(-1));
    await engine.evaluateGrid(surface, grid, { into, valueOrigin: 8000 });
    const value = Float64Array.of(...surface.evaluateGrid(grid).value.map((height) => height - 8000), -1);
    expectClose(await fieldsIn(into, { count: value.length, fields: ['value'] }), { value });
  });

  it('uses one upload of points with any spline, whatever becomes of the arrays', async () => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const points = sampleQueries(5000);
    const expected = [surface.evaluate(points), curve.evaluate(points)];
    const uploaded = await engine.upload(points);
    points.x.fill(0);
    expectClose(await engine.evaluate(surface, uploaded), expected[0]);
    expectClose(await engine.evaluate(curve, uploaded), expected[1]);
  });

  it('sends only parameters and reads nothing back on a repeated call', async () => {
    const device = await ownDevice();
    const watch = watchDevice(device);
    const engine = engineOn(device);
    const points = await engine.upload(sampleQueries(50_000));
    const into = storage(device, new Float32Array(50_000));
    await engine.evaluate(surface, points, { into });
    const counts = await watch.during(() => engine.evaluate(surface, points, { into }));
    expect(counts).toMatchObject({ buffers: 0, pipelines: 0, uploads: 1, submissions: 1, readbacks: 0 });
    expect(counts.uploadedBytes).toBeLessThanOrEqual(1024);
  });

  it('names a buffer that will not do', async () => {
    const engine = await gpuEngine();
    const small = storage(engine.device, new Float32Array(4));
    const vertices = engine.device.createBuffer({ size: 64, usage: GPUBufferUsage.VERTEX });
    const refusal = (points, options) => expect(engine.evaluate(surface, points, options)).rejects;
    await refusal(sampleQueries(5), { into: small }).toThrow('into must hold 20 bytes, but holds 16');
    await refusal(sampleQueries(5), { into: vertices }).toThrow('into must have the usage STORAGE');
    await refusal({ x: small, y: [1] }).toThrow('y must be a GPUBuffer');
    await refusal({ x: small, y: small, count: 5 }).toThrow('x must hold 20 bytes');
    await refusal({ x: small, y: small, origin: [1] }).toThrow('origin must be finite [x, y], but is [1]');
    await refusal({ x: small, y: small }, { into: small }).toMatchObject({ code: 'gpu-failure' });
  });
});
