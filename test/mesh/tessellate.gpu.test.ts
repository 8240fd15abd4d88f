import { describe, expect, it } from 'vitest';
import { BezierPatches, createEngine } from '../../src/index.js';
import { engineOn, gpuEngine, ownDevice, SMALL_LIMITS } from '../support/gpu.js';
import { maxDifference } from '../support/measures.js';
import { randomPoints } from '../support/points.js';
import { watchDevice } from '../support/watch-device.js';
import { readBuffer, renderNormals } from './on-device.js';
import { ball, ringSpline, SURFACES, SURVEY } from './support.js';
import { describeUniformMeshes } from './uniform-behaviour.js';

const cpu = await createEngine({ backend: 'cpu', workers: 0 });
const [{ surface: spline }] = SURFACES;

/** Makes a mesh in buffers, and copies it to arrays. */
async function viaBuffers(engine, surface, options) {
  const mesh = await engine.tessellate(surface, { ...options, output: 'buffers' });
  const read = (buffer) => readBuffer(engine.device, buffer);
  const [positions, normals, uvs] = await Promise.all([mesh.positions, mesh.normals, mesh.uvs].map(read));
  const parts = await Promise.all(mesh.parts.map(({ indices }) => read(indices)));
  mesh.destroy();
  return {
    ...mesh,
    positions: new Float32Array(positions),
    normals: new Float32Array(normals),
    uvs: new Float32Array(uvs),
    indices: new Uint32Array(await new Blob(parts).arrayBuffer()),
  };
}

// One engine for all, so that each pipeline is compiled once.
const shared = await createEngine({ backend: 'gpu', workers: 0 });
describeUniformMeshes((surface, options) => viaBuffers(shared, surface, options));

it.each([
  { kind: 'uniform', surface: spline, options: { segments: [101, 90] } },
  { kind: 'masked', surface: ringSpline(), options: { segments: [101, 100], maxDistance: 7 } },
  { kind: 'patch', surface: ball(3), options: { segments: 45 } },
  { kind: 'adaptive', surface: spline, options: { tolerance: 0.003 } },
])(
  'a $kind mesh that takes many chunks and index buffers equals that of the CPU',
  async ({ kind, surface, options }) => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const expected = await cpu.tessellate(surface, options);
    const buffered = await viaBuffers(engine, surface, options);
    expect(buffered.parts.length).toBeGreaterThan(1);
    for (const mesh of [buffered, await engine.tessellate(surface, options)]) {
      expect(mesh.backend).toBe(kind === 'adaptive' ? 'cpu' : 'gpu');
      expect(mesh.origin).toEqual(expected.origin);
      for (const name of ['positions', 'normals', 'uvs', 'indices']) {
        expect(maxDifference(mesh[name], expected[name]), name).toBeLessThan(2e-6);
      }
    }
  },
);

it('meshes a spline that is large enough to come from the device, and go to another, in slices', async () => {
  const options = { method: 'polynomial', smoothness: 2, cells: [100, 90] };
  const { spline: large } = await shared.fitScattered(randomPoints(2000), options);
  expect(large.coefficients.length).toBeGreaterThan(2 ** 19);
  const expected = await cpu.tessellate(large, { segments: 120 });
  for (const engine of [shared, await gpuEngine()]) {
    const { positions } = await engine.tessellate(large, { segments: 120 });
    expect(maxDifference(positions, expected.positions)).toBeLessThan(2e-6);
  }
});

it('meshes more patches than one binding holds', async () => {
  const { controlPoints } = ball(10);
  const many = Array.from(
    { length: 6 * controlPoints.length },
    (_, n) => controlPoints[n % controlPoints.length] + Math.floor(n / 198) / 48,
  );
  const patches = new BezierPatches({ degree: 10, dimension: 3, controlPoints: many });
  const mesh = await (await gpuEngine(SMALL_LIMITS)).tessellate(patches, { segments: 3 });
  expect(
    maxDifference(mesh.positions, (await cpu.tessellate(patches, { segments: 3 })).positions),
  ).toBeLessThan(2e-6);
});

describe('a mesh in buffers', () => {
  it('is drawn, with back faces culled and nothing read back', async () => {
    const device = await ownDevice();
    const watch = watchDevice(device);
    const engine = engineOn(device, { limits: SMALL_LIMITS });
    const mesh = await engine.tessellate(spline, { segments: 100, output: 'buffers' });
    expect(mesh.parts).toHaveLength(2);
    expect(watch.counts.readbacks).toBe(0);

    const pixels = await renderNormals(device, mesh, 64);
    const [x, y] = [spline.domain.x, spline.domain.y].map(([min, max]) => ({
      start: min + (max - min) / 128,
      step: (max - min) / 64,
      count: 64,
    }));
    const { dx, dy } = spline.evaluateGrid({ x, y }, { derivatives: 1 });
    const expected = Array.from(dx).flatMap((_, n) =>
      [-dx[n], -dy[n], 1].map((part) => 127.5 + (127.5 * part) / Math.hypot(dx[n], dy[n], 1)),
    );
    expect(maxDifference(pixels, expected)).toBeLessThan(3);
  });

  it('can have 4096 × 4096 segments on a device with default limits', async () => {
    const device = await ownDevice();
    expect(device.limits).toMatchObject({ maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 2 ** 27 });
    const mesh = await engineOn(device).tessellate(spline, { segments: 4096, output: 'buffers' });
    expect(mesh.parts.reduce((sum, { indexCount }) => sum + indexCount, 0)).toBe(6 * 4096 ** 2);

    // The last row lies beyond the reach of one binding, and the last quad in the second index buffer.
    const region = { x: SURVEY.x, y: [SURVEY.y[1] - 1, SURVEY.y[1]] };
    const strip = await cpu.tessellate(spline, { segments: [4096, 1], region });
    const tail = (buffer, count) => readBuffer(device, buffer, buffer.size - 4 * count);
    for (const name of ['positions', 'normals']) {
      const row = new Float32Array(await tail(mesh[name], 3 * 4097));
      expect(maxDifference(row, strip[name].subarray(3 * 4097)), name).toBeLessThan(2e-6);
    }
    const last = 4097 ** 2 - 1;
    expect([...new Uint32Array(await tail(mesh.parts[1].indices, 3))]).toEqual([last, last - 1, last - 4097]);
  });

  it('costs a repeated call only its own buffers, which destroy frees', async () => {
    const device = await ownDevice();
    const watch = watchDevice(device);
    const engine = engineOn(device);
    const once = async () => (await engine.tessellate(spline, { segments: 50, output: 'buffers' })).destroy();
    await once();
    const live = watch.live.size;
    expect(await watch.during(once)).toMatchObject({ buffers: 4, pipelines: 0, readbacks: 0 });
    expect(watch.live.size).toBe(live);
  });

  it('leaves no buffer behind after an abort, or when it is too large for the device', async () => {
    const device = await ownDevice();
    const watch = watchDevice(device);
    const engine = engineOn(device, { limits: SMALL_LIMITS });
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.3 && controller.abort('enough');
    const aborted = engine.tessellate(spline, {
      segments: 100,
      output: 'buffers',
      signal: controller.signal,
      onProgress,
    });
    await expect(aborted).rejects.toBe('enough');
    await expect(engine.tessellate(spline, { segments: 200, output: 'buffers' })).rejects.toMatchObject({
      code: 'limit-exceeded',
      message: expect.stringContaining('positions'),
    });
    engine.destroy();
    expect(watch.live.size).toBe(0);
  });
});

it('falls back to the CPU when the device is lost, and says so', async () => {
  const device = await ownDevice();
  const engine = engineOn(device, { limits: SMALL_LIMITS, fallback: true });
  const onProgress = ({ fraction }) => fraction > 0.2 && device.destroy();
  const mesh = await engine.tessellate(spline, { segments: 100, onProgress });
  expect(mesh.backend).toBe('cpu');
  expect(maxDifference(mesh.positions, (await cpu.tessellate(spline, { segments: 100 })).positions)).toBe(0);
});
