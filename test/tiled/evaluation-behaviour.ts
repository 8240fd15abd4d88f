// What evaluating a tiled spline owes its caller on either backend. The oracle is a whole level as one dense spline.
import { expect, it } from 'vitest';
import { createEngine } from '../../src/index.js';
import { DOMAIN, errorOf, expectClose, sampleGrid, sampleQueries } from '../engine/samples.js';
import { franke } from '../support/points.js';

const [west, south] = [DOMAIN.x[0], DOMAIN.y[0]];

/** Two sites at opposite ends of 7 × 2 tiles, with empty ones between them. */
async function fitSites() {
  const all = sampleQueries(6000);
  const inSite = (_, i) => all.x[i] < west + 18 || (all.x[i] > west + 88 && all.y[i] > south + 35);
  const [x, y] = [all.x.filter(inSite), all.y.filter(inSite)];
  const z = x.map((_, i) => 800 + franke((x[i] - west) / 100, (y[i] - south) / 50));
  const engine = await createEngine({ backend: 'cpu', workers: 0 });
  return (await engine.fitTiled({ x, y, z }, { domain: DOMAIN, cells: [877, 203], smoothing: 0 })).spline;
}

export const tiled = await fitSites();

/** One level as a dense spline. */
export function wholeLevel(level) {
  const [right, top] = tiled.cellsAt(level);
  return tiled.window(level, { left: 0, bottom: 0, right, top });
}

export const dense = await wholeLevel(0);
export const points = sampleQueries(4000, 0.002);
points.x.set([NaN, Infinity, ...DOMAIN.x]);
points.y.set(DOMAIN.y, 2);
export const grid = sampleGrid(149, 61, 0.002);
export const triangle = {
  type: 'Polygon',
  coordinates: [
    [
      [west, south],
      [west + 120, south + 10],
      [west + 20, south + 45],
    ],
  ],
};

export function behavesOnTiles(makeEngine, rounding) {
  async function expectAsDense(options, tolerance = rounding) {
    const engine = await makeEngine();
    expectClose(await engine.evaluate(tiled, points, options), dense.evaluate(points, options), tolerance);
    expectClose(
      await engine.evaluateGrid(tiled, grid, options),
      dense.evaluateGrid(grid, options),
      tolerance,
    );
  }

  it.each(['nan', 'clamp'])('gives the dense values and slopes under %s', (outside) =>
    expectAsDense({ derivatives: 1, outside }),
  );

  it.each([{ mask: triangle }, { maxDistance: 0 }, { maxDistance: 9.1 }])(
    'gives the dense values with %j',
    (options) => expectAsDense(options),
  );

  // Beside empty ground, the nearest piece is that of a coarser level.
  it('extrapolates much as the dense spline does', () => expectAsDense({ outside: 'extrapolate' }, 1e-3));

  it.each([2, 7, 10])('evaluates level %i, in the domain alone', async (level) => {
    const engine = await makeEngine();
    const inside = sampleQueries(500);
    const expected = (await wholeLevel(level)).evaluate(inside, { derivatives: 1 });
    expectClose(await engine.evaluate(tiled, inside, { level, derivatives: 1 }), expected, rounding);
    const beyond = await engine.evaluate(tiled, { x: [west + 100.01], y: [south] }, { level });
    expect(beyond).toEqual({ value: Float64Array.of(NaN), outside: 1 });
  });

  it('takes grid lines in any order, float32 results, and no queries', async () => {
    const engine = await makeEngine();
    const lines = { x: points.x.subarray(0, 70), y: points.y.subarray(0, 30) };
    const result = await engine.evaluateGrid(tiled, lines, { format: 'float32', valueOrigin: 800 });
    const { value, outside } = dense.evaluateGrid(lines);
    expect(result.value).toBeInstanceOf(Float32Array);
    expectClose(result, { value: value.map((z) => z - 800), outside }, 1e-5);
    expect((await engine.evaluate(tiled, { x: [], y: [] })).value).toHaveLength(0);
    expect((await engine.evaluateGrid(tiled, { x: [west], y: [] })).value).toHaveLength(0);
  });

  it('refuses what the dense spline refuses, and a level that it lacks', async () => {
    const engine = await makeEngine();
    for (const options of [{ outside: 'throw' }, { maxDistance: -1 }, { mask: 'hull' }, { derivatives: 3 }]) {
      await expect(engine.evaluate(tiled, points, options)).rejects.toMatchObject(
        errorOf(() => dense.evaluate(points, options)),
      );
    }
    await expect(engine.evaluateGrid(tiled, grid, { level: 11 })).rejects.toThrow('from 0 to 10, but is 11');
  });

  it('stops when aborted', async () => {
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.2 && controller.abort('enough');
    const call = (await makeEngine()).evaluateGrid(tiled, grid, { signal: controller.signal, onProgress });
    await expect(call).rejects.toBe('enough');
  });
}
