import { describe, expect, it } from 'vitest';
import { BSplineCurve, ChebyshevSeries, interpolateCurve, interpolateGrid } from '../../src/index.js';
import { gpuEngine, SMALL_LIMITS } from '../support/gpu.js';
import { franke } from '../support/points.js';
import { seededRandom } from '../support/random.js';
import { expectLikeCore } from './compare-backends.js';
import { CURVE_TABLES, e01da, e02ah, e02bc, expectPrinted } from './nag-examples.js';
import { randomCurve, randomSurface, uniform } from './random-splines.js';

const FLOAT32 = 1e-6;
const UNIX_TIME = 1.7e9;

async function compare(engine, spline, points, options, tolerance) {
  expectLikeCore(await engine.evaluate(spline, points, options), spline.evaluate(points, options), tolerance);
}

describe("NAG's tables on the GPU", () => {
  it.each(CURVE_TABLES)('prints the values of $name', async ({ spline, x, options, fields }) => {
    const result = await (await gpuEngine()).evaluate(spline, { x }, options);
    for (const [name, printed] of Object.entries(fields)) expectPrinted(result[name], printed, FLOAT32);
  });

  it('prints the mesh of e01da', async () => {
    const { value } = await (await gpuEngine()).evaluateGrid(e01da.spline, e01da.grid);
    expectPrinted(value, e01da.values, FLOAT32);
  });
});

describe('curves on the GPU', () => {
  it('agree with the core at every degree, in Unix time and high above zero', async () => {
    const engine = await gpuEngine();
    for (let degree = 0; degree <= 7; degree++) {
      const random = seededRandom(degree);
      const curve = randomCurve(random, { degree, count: 200, start: UNIX_TIME, height: 1e6, repeats: 0.2 });
      await compare(engine, curve, { x: uniform(random, 3000, curve.domain) }, { derivatives: 3 });
    }
  });

  it('take the same side as the core on a knot, and one float64 step from it', async () => {
    const engine = await gpuEngine();
    const { knots, coefficients } = randomCurve(seededRandom(1), {
      count: 300,
      start: UNIX_TIME,
      decades: 4,
    });
    const jumps = new BSplineCurve({ knots: knots.map((_, i) => knots[i - (i % 4)]), coefficients });
    const x = [...jumps.knots].flatMap((knot) => [knot - 2 ** -22, knot, knot + 2 ** -22]);
    for (const side of ['left', 'right']) await compare(engine, jumps, { x }, { side, derivatives: 3 });
  });

  it('keep their derivatives on many knots, across tiles', async () => {
    const x = Float64Array.from({ length: 10_000 }, (_, i) => i / 1000);
    const curve = interpolateCurve({ x, y: x.map(Math.sin) });
    const points = { x: uniform(seededRandom(1), 5000, curve.domain) };
    await compare(await gpuEngine({ bindingBytes: 160_000 }), curve.antiderivative(), points, {
      derivatives: 3,
    });
  });

  it.each(['nan', 'clamp', 'extrapolate'])('follow the policy %s', async (outside) => {
    const engine = await gpuEngine();
    for (const curve of [e02bc, e02ah]) {
      await compare(
        engine,
        curve,
        { x: [-1, 0, NaN, 2, 6, 6.5, -Infinity, Infinity] },
        { outside, derivatives: 3 },
      );
    }
  });
});

describe('Chebyshev series on the GPU', () => {
  const day = [UNIX_TIME, UNIX_TIME + 86400];

  it.each([
    ['a constant', new ChebyshevSeries({ coefficients: [3], domain: day })],
    ['a tide', ChebyshevSeries.fromFunction((t) => 1e4 + Math.sin((t - UNIX_TIME) / 7000), { domain: day })],
    [
      '200 terms that do not decay',
      new ChebyshevSeries({ coefficients: uniform(seededRandom(1), 200), domain: day }),
    ],
  ])('agree with the core on %s, also close to the ends', async (_, series) => {
    const gaps = [...uniform(seededRandom(2), 500, [-8, 0])].map((exponent) => 86400 * 10 ** exponent);
    const x = [
      ...uniform(seededRandom(3), 2000, day),
      ...gaps.flatMap((gap) => [day[0] + gap, day[1] - gap]),
    ];
    await compare(await gpuEngine(), series, { x }, { derivatives: 3 });
  });
});

describe('B-spline surfaces on the GPU', () => {
  it.each([
    [3, 3],
    [1, 2],
    [5, 3],
    [2, 4],
  ])('agree with the core at degrees %i and %i, across tiles', async (...degree) => {
    const random = seededRandom(1);
    const surface = randomSurface(random, {
      degree,
      counts: [150, 170],
      start: UNIX_TIME,
      height: 1e6,
      repeats: 0.2,
    });
    const engine = await gpuEngine(SMALL_LIMITS);
    const axis = (name, knots, count) => [
      ...uniform(random, count - knots.length, surface.domain[name]),
      ...knots,
    ];
    const points = { x: axis('x', surface.knotsX, 3000), y: axis('y', surface.knotsY, 3000) };
    await compare(engine, surface, points, { derivatives: 2 });
    const grid = { x: points.x.slice(0, 20), y: points.y.slice(-200) };
    expectLikeCore(await engine.evaluateGrid(surface, grid), surface.evaluateGrid(grid));
  });

  it('keep their slopes on a fine grid', async () => {
    const axis = { start: 0, step: 1 / 499, count: 500 };
    const z = Float64Array.from({ length: 500 * 500 }, (_, k) =>
      franke((k % 500) / 499, Math.floor(k / 500) / 499),
    );
    const [x, y] = [1, 2].map((seed) => uniform(seededRandom(seed), 5000, [0, 1]));
    await compare(
      await gpuEngine(),
      interpolateGrid({ x: axis, y: axis, z }),
      { x, y },
      { derivatives: 1 },
      FLOAT32,
    );
  });

  it.each(['nan', 'clamp', 'extrapolate'])('follow the policy %s', async (outside) => {
    const points = { x: [0.9, 1.5, NaN, 2, 2.1], y: [0.5, 1.1, 7, 1, -0.1] };
    await compare(await gpuEngine(), e01da.spline, points, { outside, derivatives: 1 });
  });

  it('reject a query outside when asked to', async () => {
    const call = (await gpuEngine()).evaluate(e01da.spline, { x: [1, 3], y: [0, 0] }, { outside: 'throw' });
    await expect(call).rejects.toThrow('x[1] is 3');
  });
});
