import { describe, expect, it } from 'vitest';
import { denseFootprint } from '../../src/core/mask/option.js';
import { farFromData, mayKeep } from '../../src/engine/coverage.js';
import { deserialize, fitScattered, serialize, TriangularSpline } from '../../src/index.js';
import { sampleSurface } from '../engine/samples.js';
import { randomPoints } from '../support/points.js';
import { seededRandom } from '../support/random.js';

const domain = { x: [0, 1], y: [0, 1] };

/** A level spline whose data lay at those of `count` random points that are `surveyed`. */
function survey(count, surveyed, side = 128) {
  const { x, y } = randomPoints(count);
  const coverage = new Uint8Array(side * side);
  for (const [i] of x.entries()) {
    if (surveyed(x[i], y[i])) coverage[Math.floor(y[i] * side) * side + Math.floor(x[i] * side)] = 1;
  }
  const coefficients = new Float64Array(5 * (side + 1) ** 2);
  return new TriangularSpline({ domain, cells: [side, side], smoothness: 1, coefficients, coverage });
}

const keeps = (spline, x, y) =>
  !Number.isNaN(spline.evaluate({ x: [x], y: [y] }, { mask: 'footprint' }).value[0]);
const inBay = (x, y) => Math.abs(x - 0.65) < 0.12 && y > 0.3;
const inLake = (x, y) => Math.hypot(x - 0.25, y - 0.5) < 0.15;

describe('the footprint', () => {
  it.each([4000, 400_000])('of %i points leaves out a bay and keeps a lake', (count) => {
    const spline = survey(count, (x, y) => !inBay(x, y) && !inLake(x, y));
    const { x, y } = randomPoints(3000, { seed: 2 });
    const { value } = spline.evaluate({ x, y }, { mask: 'footprint' });
    const clear = (i) => Math.max(Math.abs(x[i] - 0.5), Math.abs(y[i] - 0.5)) < 0.47;
    const wrong = (v, i) =>
      Number.isNaN(v)
        ? clear(i) && !inBay(x[i] - 0.03, y[i] + 0.03) && !inBay(x[i] + 0.03, y[i] + 0.03)
        : Math.abs(x[i] - 0.65) < 0.08 && y[i] > 0.36;
    expect(value.findIndex(wrong)).toBe(-1);
    expect(keeps(spline, 0.25, 0.5)).toBe(true);
    expect(spline.footprint().coordinates.map((rings) => rings.length)).toEqual([1]);
  });

  it('follows a bay past a neck', () => {
    const inNeck = (x, y) => Math.abs(x - 0.25) < 0.04 && y > 0.6 && y < 0.68;
    const spline = survey(400_000, (x, y) => !inLake(x, y) && !inNeck(x, y) && !(x < 0.5 && y > 0.655));
    expect(keeps(spline, 0.25, 0.5)).toBe(false);
  });

  it('draws far sites each on its own cells, when the whole has too many', () => {
    const cells = [60_000, 30];
    const coverage = new Uint8Array(cells[0] * cells[1]).map((_, cell) => +((cell + 30) % cells[0] < 60));
    const polygons = denseFootprint({ domain: { x: [0, 60_000], y: [0, 30] }, cells, coverage }).coordinates;
    const widths = polygons.map(
      ([ring]) => Math.max(...ring.map(([x]) => x)) - Math.min(...ring.map(([x]) => x)),
    );
    expect(widths.map(Math.round)).toEqual([32, 32]);
  });

  it('parts separate sites', () => {
    const sites = [
      [0.1, 0.1],
      [0.85, 0.2],
      [0.4, 0.9],
    ];
    const spline = survey(5000, (x, y) => sites.some(([a, b]) => Math.hypot(x - a, y - b) < 0.09));
    expect(spline.footprint().coordinates).toHaveLength(3);
    expect([...sites, [0.45, 0.4]].map(([x, y]) => keeps(spline, x, y))).toEqual([true, true, true, false]);
  });

  it('joins flight lines', () => {
    const spline = survey(400_000, (x, y) => ((x + 0.3 * y) * 12) % 1 < 0.03 && !(x > 0.5 && y > 0.5), 256);
    const across = { x: { start: 0.1, step: 0.01, count: 80 }, y: [0.25] };
    expect(spline.evaluateGrid(across, { mask: 'footprint' }).value.some(Number.isNaN)).toBe(false);
    expect(keeps(spline, 0.8, 0.8)).toBe(false);
  });

  it('holds every corner of every covered cell, whatever the pattern', () => {
    for (let seed = 0; seed < 100; seed++) {
      const random = seededRandom(seed);
      const cells = [0, 1].map(() => Math.ceil(60 * random() ** 2));
      const share = random() ** 6;
      const coverage = new Uint8Array(cells[0] * cells[1]).map(
        (_, cell) => +(cell === 0 || random() < share),
      );
      const coefficients = new Float64Array(5 * (cells[0] + 1) * (cells[1] + 1));
      const spline = new TriangularSpline({ domain, cells, smoothness: 1, coefficients, coverage });
      const covered = [...coverage.keys()].filter((cell) => coverage[cell]);
      const x = covered.flatMap((cell) => [0, 1, 0, 1].map((di) => ((cell % cells[0]) + di) / cells[0]));
      const y = covered.flatMap((cell) =>
        [0, 0, 1, 1].map((dj) => (Math.floor(cell / cells[0]) + dj) / cells[1]),
      );
      expect(spline.evaluate({ x, y }, { mask: 'footprint' }).value.findIndex(Number.isNaN)).toBe(-1);
    }
  });

  it('survives saving, and masks as its own GeoJSON does', () => {
    const { x, y, z } = randomPoints(2000);
    const { spline } = fitScattered({ x, y: y.map((v, i) => v * x[i]), z }, { cells: [40, 40] });
    const axis = { start: 0, step: 0.02, count: 51 };
    const [grid, options] = [
      { x: axis, y: axis },
      { derivatives: 1, outside: 'clamp' },
    ];
    const masked = deserialize(serialize(spline)).evaluateGrid(grid, { ...options, mask: 'footprint' });
    expect(masked).toEqual(spline.evaluateGrid(grid, { ...options, mask: spline.footprint() }));
    expect(masked.dy.filter(Number.isNaN).length / 51 ** 2).toBeCloseTo(0.47, 1);
  });

  it('is refused where there is no coverage', () => {
    expect(() => sampleSurface().evaluate({ x: [], y: [] }, { mask: 'footprint' })).toThrow('no coverage');
  });
});

it('tells how much is far from the data, and which boxes the masks empty', async () => {
  const spline = survey(20_000, (x) => x < 0.5);
  const { share, distance } = await farFromData(spline);
  expect(distance).toBeLessThan(0.06);
  expect(share).toBeCloseTo(0.5 - distance, 1);
  expect((await farFromData(spline, { x: [0, 0.5], y: [0, 1] })).share).toBe(0);
  const box = { x: [0.7, 0.9], y: [0, 1] };
  const options = [{}, { maxDistance: 0.3 }, { maxDistance: 0.1 }, { mask: 'footprint' }];
  expect(await Promise.all(options.map((each) => mayKeep(spline, each, box)))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});
