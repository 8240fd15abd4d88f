import { describe, expect, it } from 'vitest';
import { BezierPatches } from '../../src/index.js';
import { expectLikeCore } from '../curve/compare-backends.js';
import { expectClose } from '../curve/expectations.js';
import { randomPatches, randomPatchPoints } from '../curve/random-splines.js';
import { gpuEngine, SMALL_LIMITS, withGpu } from '../support/gpu.js';
import { seededRandom } from '../support/random.js';

const patches = randomPatches(seededRandom(1), { height: 100 });
const awkward = {
  patch: Uint32Array.of(0, 1, 2, 0, 1, 2, 0),
  u: Float32Array.of(0.25, -0.5, 1, NaN, 1 / 3, Infinity, 0),
  v: Float32Array.of(0.25, 0.5, 0.5, 9, 2 / 3, 0.5, 0),
};

function storage({ device }, data) {
  const buffer = device.createBuffer({
    size: data.byteLength,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

const inBuffers = (engine, points) =>
  Object.fromEntries(Object.entries(points).map(([name, column]) => [name, storage(engine, column)]));

describe('Bézier patches on the GPU', () => {
  it.each([
    [1, 3],
    [2, 1],
    [3, 3],
    [6, 1],
    [10, 3],
  ])('agree with the core at degree %i and dimension %i, across tiles', async (degree, dimension) => {
    const random = seededRandom(degree);
    const many = randomPatches(random, { degree, dimension, count: 200, height: 5e6 });
    const points = randomPatchPoints(random, many, 2000);
    const options = { derivatives: 2, normals: true };
    const { normal, ...actual } = await (await gpuEngine(SMALL_LIMITS)).evaluate(many, points, options);
    const { normal: expectedNormal, ...expected } = many.evaluate(points, options);
    expectLikeCore(actual, expected);
    // Random patches fold, and near a fold the normal is ill-conditioned.
    expectClose(normal, expectedNormal, 1e-4);
  });

  it.each(['nan', 'clamp', 'extrapolate'])(
    'follow the policy %s, from arrays and from buffers',
    async (outside) => {
      const engine = await gpuEngine();
      const expected = patches.evaluate(awkward, { outside });
      expectLikeCore(await engine.evaluate(patches, awkward, { outside }), expected);
      expectLikeCore(await engine.evaluate(patches, inBuffers(engine, awkward), { outside }), expected);
    },
  );

  it('refuse points outside when asked to, and give NaN for a missing patch in a buffer', async () => {
    const engine = await gpuEngine();
    await expect(engine.evaluate(patches, awkward, { outside: 'throw' })).rejects.toThrow('u[1]');
    await expect(engine.evaluate(patches, inBuffers(engine, awkward), { outside: 'throw' })).rejects.toThrow(
      '3 of',
    );
    const missing = { ...inBuffers(engine, { ...awkward, patch: Uint32Array.of(3) }), count: 1 };
    expect([...(await engine.evaluate(patches, missing)).value]).toEqual([NaN, NaN, NaN]);
  });

  it('write offsets and normals side by side into a buffer', async () => {
    const engine = await gpuEngine(SMALL_LIMITS);
    const count = 4000;
    const points = randomPatchPoints(seededRandom(2), patches, count);
    const into = storage(engine, new Float32Array(6 * count));
    const written = await engine.evaluate(patches, points, {
      into,
      valueOrigin: [100, 101, 102],
      normals: true,
    });
    expect(written).toEqual({ count, fields: ['value', 'normal'] });

    const stored = new Float32Array(
      await withGpu((gpu) => gpu.read({ buffer: into, offset: 0, size: into.size })),
    );
    const { value, normal } = patches.evaluate(points, { normals: true });
    expectClose(
      stored.filter((_, i) => i % 6 < 3),
      value.map((coordinate, i) => coordinate - 100 - (i % 3)),
      1e-6,
    );
    expectClose(
      stored.filter((_, i) => i % 6 >= 3),
      normal,
      1e-4,
    );
    await expect(engine.evaluate(patches, points, { into, derivatives: 1 })).rejects.toThrow(
      'into must hold',
    );
    await expect(engine.evaluate(patches, points, { into, valueOrigin: 1 })).rejects.toThrow('[x, y, z]');
  });

  it('take the normal from just inside where control points coincide', async () => {
    const controlPoints = [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 1, 0, 1, 0];
    const pinched = new BezierPatches({ degree: 2, dimension: 3, controlPoints });
    const corner = [{ patch: [0], u: [0], v: [0] }, { normals: true }];
    expectClose(
      (await (await gpuEngine()).evaluate(pinched, ...corner)).normal,
      pinched.evaluate(...corner).normal,
      1e-5,
    );
  });
});
