import fc from 'fast-check';
import { expect, it } from 'vitest';
import { distanceTransform } from '../../src/core/triangular/coverage.js';
import { queries, randomCoverage, randomSpline } from './support.js';

it('finds the same distances as a search of all the cells, however long the cells are', () => {
  const check = (nx, ny, share, aspect, seed) => {
    const coverage = randomCoverage([nx, ny], share, seed).reverse();
    const centres = Array.from(coverage, (_, cell) => [cell % nx, aspect * Math.floor(cell / nx)]);
    const covered = centres.filter((_, cell) => coverage[cell]);
    const distances = distanceTransform(coverage, [nx, ny], aspect);
    const isWrong = ([x, y], cell) => {
      const nearest = Math.min(...covered.map(([p, q]) => Math.hypot(x - p, y - q)));
      return !(Math.abs(distances[cell] - nearest) <= 1e-7 * nearest);
    };
    expect(centres.findIndex(isWrong)).toBe(-1);
  };
  const side = fc.integer({ min: 1, max: 25 });
  const layouts = [fc.constantFrom(0, 0.01, 0.1, 0.7), fc.constantFrom(1e-3, 0.37, 1, 2.5, 1e3), fc.nat()];
  fc.assert(fc.property(side, side, ...layouts, check), { seed: 1 });
});

const cells = [60, 25];
const domain = { x: [1000, 1120], y: [-30, 45] };
const data = queries(domain, 12);
const coverage = new Uint8Array(60 * 25);
for (const [n, x] of data.x.entries())
  coverage[Math.floor((data.y[n] + 30) / 3) * 60 + Math.floor((x - 1000) / 2)] = 1;
const spline = randomSpline(1, cells, { domain, coverage });

it('masks what is farther than maxDistance from the data, to the diagonal of a cell', () => {
  const { x, y } = queries(domain, 5000);
  const whole = spline.evaluate({ x, y }).value;
  const { value, dx, outside } = spline.evaluate({ x, y }, { maxDistance: 11, derivatives: 1 });
  const [kept, masked] = [[], []];
  for (const n of x.keys()) {
    const distance = Math.min(...data.x.map((at, k) => Math.hypot(at - x[n], data.y[k] - y[n])));
    (Number.isNaN(value[n]) ? masked : kept).push(distance);
    expect([value[n], dx[n] * 0 + 0]).toEqual(
      Number.isNaN(value[n]) ? [NaN, NaN] : [expect.closeTo(whole[n], 12), 0],
    );
  }
  expect(outside).toBe(0);
  expect(Math.min(kept.length, masked.length)).toBeGreaterThan(1000);
  expect(Math.max(...kept)).toBeLessThan(11 + Math.hypot(2, 3));
  expect(Math.min(...masked)).toBeGreaterThan(11 - Math.hypot(2, 3));
});

it('keeps just the cells that held data when maxDistance is 0, and all when it is infinite', () => {
  expect(spline.coveredWithin(0)).toEqual(coverage);
  expect(spline.evaluate(data, { maxDistance: 0 })).toEqual(spline.evaluate(data));
  expect(spline.coveredWithin(Infinity)).not.toContain(0);
});

it('counts the way out of the domain when it extrapolates', () => {
  const full = randomSpline(1, [2, 2], { coverage: new Uint8Array(4).fill(1) });
  const points = { x: [-2.9, -3.1, 4, 4.2], y: [1, 1, 4, 4.2] };
  const isMasked = (outside) =>
    [...full.evaluate(points, { outside, maxDistance: 3 }).value].map(Number.isNaN);
  expect(isMasked('extrapolate')).toEqual([false, true, false, true]);
  expect(isMasked('clamp')).toEqual([false, false, false, false]);
});
