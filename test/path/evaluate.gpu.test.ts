import { describe, expect, it } from 'vitest';
import { BSplineCurve, interpolatePath } from '../../src/index.js';
import { expectLikeCore } from '../curve/compare-backends.js';
import { randomCurve, uniform } from '../curve/random-splines.js';
import { fieldsIn, storage } from '../support/buffers.js';
import { gpuEngine, SMALL_LIMITS } from '../support/gpu.js';
import { relativeError } from '../support/measures.js';
import { seededRandom } from '../support/random.js';
import { circle, ON_MAP, randomPath, triangle } from './support.js';

const UNIX_TIME = 1.7e9;

/** Coordinates are held to their range, not to their size on the map. */
async function compare(engine, path, t, options) {
  const [actual, expected] = [await engine.evaluate(path, { t }, options), path.evaluate({ t }, options)];
  expectLikeCore(actual, expected);
  for (const axis of 'xyz'.slice(0, path.dimension))
    expect(relativeError(actual[axis], expected[axis], true)).toBeLessThan(2e-6);
}

describe('paths on the GPU', () => {
  it.each([
    [1, 2, false],
    [3, 3, false],
    [3, 3, true],
    [7, 2, true],
  ])(
    'agree with the core on the map: degree %d, dimension %d, rational %s',
    async (degree, dimension, rational) => {
      const random = seededRandom(degree);
      const path = randomPath(random, {
        degree,
        dimension,
        rational,
        count: 200,
        centre: ON_MAP,
        start: UNIX_TIME,
      });
      const t = [...uniform(random, 3000, path.domain), ...path.knots, NaN];
      await compare(await gpuEngine(), path, t, { derivatives: 2, side: 'left' });
    },
  );

  it('keep their derivatives on many pieces, across tiles and round a loop', async () => {
    const angles = Array.from({ length: 3000 }, (_, i) => (2 * Math.PI * i) / 3000);
    const loop = interpolatePath({ x: angles.map(Math.cos), y: angles.map(Math.sin) }, { closed: true });
    await compare(await gpuEngine(SMALL_LIMITS), loop, uniform(seededRandom(1), 5000, [-3, 3]), {
      derivatives: 2,
    });
  });

  it('go from a buffer of parameters to a vertex buffer', async () => {
    const engine = await gpuEngine();
    const [path, shares] = [circle(ON_MAP), Float32Array.from(uniform(seededRandom(1), 100, [-4, 8]))];
    const t = storage(engine.device, shares);
    const into = storage(
      engine.device,
      new Float32Array(400),
      GPUBufferUsage.VERTEX | GPUBufferUsage.COPY_SRC,
    );
    const written = await engine.evaluate(
      path,
      { t },
      { into, derivatives: 1, valueOrigin: ON_MAP.slice(0, 2) },
    );
    const { x, y, dx, dy } = circle().evaluate({ t: shares }, { derivatives: 1 });
    expect(written).toEqual({ count: 100, fields: ['x', 'y', 'dx', 'dy'] });
    expectLikeCore(await fieldsIn(into, written), { x, y, dx, dy }, 2e-6);
    await expect(engine.evaluate(path, { t }, { into, valueOrigin: 1 })).rejects.toThrow('finite [x, y]');
  });

  it.each(['left', 'right'])('take the %s side of the join, on every lap', async (side) => {
    const t = [-3, -1e-9, 0, 1e-9, 0.5, 2, 3 - 1e-9, 3, 3 + 1e-9, 6, 3e9, Infinity, NaN];
    for (const path of [triangle(), triangle([0, 0, 0.7, 2, 3, 3])])
      await compare(await gpuEngine(), path, t, { derivatives: 1, side });
  });

  it('take uploaded parameters, and name the first one outside', async () => {
    const engine = await gpuEngine();
    const t = await engine.upload({ t: [0.5, 9] });
    expectLikeCore(await engine.evaluate(circle(), t), circle().evaluate({ t: [0.5, 9] }));
    await expect(engine.evaluate(circle(), t, { outside: 'throw' })).rejects.toThrow('t[1] is 9');
  });
});

it.each([0, -4.3, -1000, UNIX_TIME])(
  'a periodic curve from %d repeats on the GPU, a million periods away',
  async (start) => {
    const random = seededRandom(1);
    const curve = new BSplineCurve({ ...randomCurve(random, { start, count: 20 }), periodic: true });
    const [near, far] = [30, 1e7].map((reach) => uniform(random, 500, [start - reach, start + reach]));
    const points = { x: [...near, ...far, 0, Infinity, NaN] };
    const engine = await gpuEngine();
    for (const options of [{}, { outside: 'nan' }])
      expectLikeCore(await engine.evaluate(curve, points, options), curve.evaluate(points, options));
  },
);
