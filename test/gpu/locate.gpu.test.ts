import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkQueries } from '../../src/engine/queries.js';
import { Pass } from '../../src/gpu/evaluate/pass.js';
import { pointsRecorder } from '../../src/gpu/evaluate/points.js';
import { withGpu } from '../support/gpu.js';

/** A surface whose value is the piece that a query's x is in, and whose `dy` is the place within it. */
function probe(breaks) {
  const code = `
    struct SplineParams { unused: u32 }
    fn evaluatePiece(piece: vec2u, t: vec2f) -> Jet {
      var jet: Jet;
      jet.value = f32(piece.x);
      jet.dy = t.x;
      return jet;
    }`;
  return {
    spline: {},
    label: 'probe',
    code: [code],
    axes: [{ breaks: Float64Array.from(breaks) }, { breaks: Float64Array.of(0, 1) }],
    valueOffset: 0,
    valueScale: 1,
    tiles: () => [{ from: 0, to: 1, bind: () => ({ buffers: {}, params: { unused: 0 } }) }],
  };
}

function locate(breaks, x, side = 'right') {
  return withGpu(async (gpu) => {
    const pass = new Pass(gpu, probe(breaks), {
      derivatives: 1,
      outside: 'extrapolate',
      side,
      normalised: true,
    });
    const results = gpu.scratch(12 * x.length);
    pointsRecorder(pass, checkQueries({ x, y: x.map(() => 0) }, ['x', 'y'])).record(0, x.length, results);
    const stored = new Float32Array(await gpu.read(results));
    return x.map((_, i) => ({ piece: stored[3 * i], t: stored[3 * i + 2] }));
  });
}

/** The float64 next to `x`, away from zero or towards it. */
function neighbour(x, step) {
  if (x === 0) return step * Number.MIN_VALUE;
  const bits = new BigInt64Array(Float64Array.of(x).buffer);
  bits[0] += BigInt(step);
  return new Float64Array(bits.buffer)[0];
}

const breakLists = fc
  .tuple(
    fc.oneof(
      fc.uniqueArray(fc.integer({ min: -5000, max: 5000 }), { minLength: 2, maxLength: 60 }),
      fc.integer({ min: 2, max: 300 }).map((length) => Array.from({ length }, (_, i) => 50 * (i - 9))),
    ),
    fc.constantFrom(0, 0.1, -3, 6.8e6, -1e9),
    fc.constantFrom(1e-200, 1e-6, 1, 1e6, 1e200),
  )
  .map(([ticks, shift, scale]) => ticks.sort((a, b) => a - b).map((tick) => (shift + tick / 7) * scale));

describe('locating a query on the device', () => {
  it.each(['left', 'right'])(
    'finds the exact piece on and next to every break, from the %s',
    async (side) => {
      const property = fc.asyncProperty(breakLists, async (breaks) => {
        const x = breaks.flatMap((at) => [neighbour(at, -1), at, neighbour(at, 1)]).concat(-0);
        const reached = (query) =>
          breaks.slice(1, -1).filter((at) => (side === 'left' ? at < query : at <= query));
        expect((await locate(breaks, x, side)).map(({ piece }) => piece)).toEqual(
          x.map((at) => reached(at).length),
        );
      });
      await fc.assert(property, { seed: 1, numRuns: 40 });
    },
  );

  it('gives the place within a piece to float32 precision, at any offset and scale', async () => {
    const property = fc.asyncProperty(breakLists, async (breaks) => {
      const x = breaks
        .slice(1)
        .flatMap((end, i) => [-900, 0.001, 0.37, 55].map((t) => end + t * (breaks[i] - end)));
      for (const [i, { piece, t }] of (await locate(breaks, x)).entries()) {
        const exact = (x[i] - breaks[piece]) / (breaks[piece + 1] - breaks[piece]);
        expect(Math.abs(t - exact)).toBeLessThan(4e-7 * Math.max(1, Math.abs(exact)));
      }
    });
    await fc.assert(property, { seed: 2, numRuns: 40 });
  });

  it('tells apart breaks that span sixty orders of magnitude', async () => {
    const breaks = Array.from({ length: 61 }, (_, i) => 10 ** (i - 30));
    const places = await locate(
      breaks,
      breaks.slice(0, -1).map((at) => 5.5 * at),
    );
    expect(places).toEqual(breaks.slice(1).map((_, piece) => ({ piece, t: expect.closeTo(0.5, 6) })));
  });
});
