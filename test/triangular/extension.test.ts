import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { monomialInBernstein } from '../../src/core/bezier/bernstein.js';
import { runSteps } from '../../src/core/steps.js';
import { extend, extendBand } from '../../src/core/triangular/extension.js';
import { CUBIC_POWERS, fitLayout, fittedTriangle } from '../../src/core/triangular/layout.js';
import { latticePoints, SIDES, TRIANGLES, WEST } from '../../src/core/triangular/mesh.js';
import { maxDifference, range, rmsDifference } from '../support/measures.js';
import { franke } from '../support/points.js';
import {
  derivativeAt,
  exactFits,
  interpolatingFits,
  jetOfPiece,
  KINDS,
  ORDERS,
  queries,
  randomFits,
  randomPolynomial,
  SPACES,
  splineFrom,
  UNIT_SQUARE,
} from './support.js';

function* triangles([nx, ny]) {
  for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) for (const side of SIDES) yield [i, j, side];
}

/** The largest jump in each field across any edge, over the largest value of that field. */
function relativeJumps(spline) {
  const [jumps, sizes] = [0, 1].map(() => new Float64Array(6));
  for (const [i, j, side] of triangles(spline.cells)) {
    const [A, B, C] = TRIANGLES[side];
    const edges = [[B, C, [i, j, (side + 1) % 4]]];
    if (side === 0 && j > 0) edges.push([A, B, [i, j - 1, 2]]);
    if (side === WEST && i > 0) edges.push([A, B, [i - 1, j, 1]]);
    for (const [P, Q, neighbour] of edges) {
      for (let t = 0; t <= 1; t += 1 / 8) {
        const at = [i + P[0] + t * (Q[0] - P[0]), j + P[1] + t * (Q[1] - P[1])];
        const other = jetOfPiece(spline, neighbour, ...at);
        for (const [k, value] of jetOfPiece(spline, [i, j, side], ...at).entries()) {
          jumps[k] = Math.max(jumps[k], Math.abs(value - other[k]));
          sizes[k] = Math.max(sizes[k], Math.abs(value));
        }
      }
    }
  }
  return jumps.map((jump, k) => jump / sizes[k]);
}

describe.each(KINDS)('the $name extension of $fits', (kind) => {
  const degree = kind.fits === 'cubics' ? 3 : kind.reproduces;
  const polynomialError = (cells, terms) => {
    const plan = { ...kind, cells };
    const spline = splineFrom(plan, exactFits(plan, terms));
    const { x, y } = queries(spline.domain, 400);
    const result = spline.evaluate({ x, y }, { derivatives: 2 });
    const exact = (orders) => x.map((_, n) => derivativeAt(terms, x[n], y[n], ...orders));
    return Math.max(
      ...Object.entries(ORDERS).map(([name, orders]) => maxDifference(result[name], exact(orders))),
    );
  };

  it(`reproduces degree ${degree} and its derivatives, on odd and even numbers of cells`, () => {
    for (const cells of [
      [1, 1],
      [2, 3],
      [5, 2],
    ]) {
      expect(polynomialError(cells, randomPolynomial(degree, 5))).toBeLessThan(1e-10);
    }
  });

  it('is as smooth as promised across every edge, and no smoother, whatever the local fits', () => {
    const plan = { ...kind, cells: [5, 4] };
    const jumps = relativeJumps(splineFrom(plan, randomFits(plan)));
    const continuous = kind.smoothness === 1 ? 3 : 6;
    expect(Math.max(...jumps.slice(0, continuous))).toBeLessThan(1e-11);
    expect(Math.min(...jumps.slice(continuous))).toBeGreaterThan(0.01);
  });

  it('gives the same coefficients in bands, each from only its own rows of fits', () => {
    const check = (nx, ny, height) => {
      const plan = { ...kind, cells: [nx, ny] };
      const { border, rowLength } = fitLayout(plan);
      const fits = randomFits(plan);
      const bands = [];
      for (let from = 0; from < ny; from += height) {
        const to = Math.min(ny, from + height);
        bands.push([
          ...extendBand(plan, fits.slice(from * rowLength, (to + 2 * border) * rowLength), from, to),
        ]);
      }
      expect(maxDifference(bands.flat(), runSteps(extend(plan, fits)))).toBe(0);
    };
    const upTo = (max) => fc.integer({ min: 1, max });
    fc.assert(fc.property(upTo(9), upTo(7), upTo(3), check), { seed: 1, numRuns: 8 });
  });

  it('is smooth along a long row too', () => {
    const plan = { ...kind, cells: [131, 1] };
    expect(Math.max(...relativeJumps(splineFrom(plan, randomFits(plan))).slice(0, 3))).toBeLessThan(1e-11);
  });
});

describe.each(SPACES)('the $name extension', (space) => {
  const single = { ...space, fits: 'triangles', cells: [8, 8] };
  const averaged = { ...single, fits: 'all-triangles' };
  const { border, rows, fitsPerRow, fitLength, rowLength } = fitLayout(single);
  const degree = 3 * space.smoothness;
  const fitOf = (plan, fits, i, j, side) => {
    const slot = plan.fits === 'triangles' ? (i + border) >> 1 : 4 * (i + border) + side;
    const start = (j + border) * fitLayout(plan).rowLength + slot * fitLength;
    return fits.subarray(start, start + fitLength);
  };

  it('keeps the fitted triangles as they are', () => {
    const fits = randomFits(single);
    const spline = splineFrom(single, fits);
    for (const [i, j, side] of triangles(single.cells)) {
      if (side !== WEST || (i + j) % 2 === 1) continue;
      expect(maxDifference(spline.piece(i, j, side), fitOf(single, fits, i, j, side))).toBeLessThan(1e-12);
    }
  });

  it('has the known norm and reach', () => {
    // The sum of absolute weights at each lattice point, for the fitted triangle of cell (4, 4) alone.
    const weights = new Map();
    for (let k = 0; k < fitLength; k++) {
      const fits = new Float64Array(rows * rowLength);
      fitOf(single, fits, 4, 4, WEST)[k] = 1;
      const spline = splineFrom(single, fits);
      const response = new Map();
      for (const [i, j, side] of triangles(single.cells)) {
        const points = latticePoints(degree, side, i - 4, j - 4);
        for (const [n, value] of spline.piece(i, j, side).entries()) {
          if (Math.abs(value) > 1e-9) response.set(points[n].join(), Math.abs(value));
        }
      }
      for (const [key, value] of response) weights.set(key, (weights.get(key) ?? 0) + value);
    }
    // The other fitted triangles give the same pattern, moved to each black cell.
    const cell = 2 * degree;
    const points = [...weights.keys()].map((key) => key.split(',').map(Number));
    const sums = new Map();
    for (const [x, y] of points) {
      const key = [x + y, x - y].map((diagonal) => (diagonal + 8 * cell) % (2 * cell)).join();
      sums.set(key, (sums.get(key) ?? 0) + weights.get(`${x},${y}`));
    }
    const reach = [0, 1].flatMap((axis) =>
      [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis])) / cell),
    );
    expect(Math.max(...sums.values())).toBeCloseTo({ 3: 15, 5: 254.78, 6: 318.27 }[space.reproduces], 2);
    expect(reach).toEqual(degree === 3 ? [-2 / 3, 3 / 2, -2 / 3, 5 / 3] : [-1.75, 1.75, -1.75, 2.75]);
  });

  it(`converges on Franke's function at order ${space.reproduces + 1}`, () => {
    const { x, y } = queries(UNIT_SQUARE, 20_000);
    const [coarse, fine] = [40, 80].map((count) => {
      const plan = { ...single, cells: [count, count] };
      const spline = splineFrom(plan, interpolatingFits(plan, franke), { domain: UNIT_SQUARE });
      return rmsDifference(
        spline.evaluate({ x, y }).value,
        x.map((_, n) => franke(x[n], y[n])),
      );
    });
    expect(Math.abs(Math.log2(coarse / fine) - (space.reproduces + 1))).toBeLessThan(0.25);
  });

  it('averages the eight configurations', () => {
    const fits = randomFits(averaged);
    const points = queries({ x: [0, 8], y: [0, 8] }, 200);
    const mean = new Float64Array(200);
    // The eight configurations are the images of the first under the symmetries of an even square mesh.
    for (const mirror of [false, true]) {
      for (const turns of SIDES) {
        const move = ([x, y]) => {
          let point = [x, mirror ? 8 - y : y];
          for (let turn = 0; turn < turns; turn++) point = [8 - point[1], point[0]];
          return point;
        };
        const moved = new Float64Array(rows * rowLength);
        for (let row = 0; row < rows; row++) {
          for (let slot = 0; slot < fitsPerRow; slot++) {
            const { i, j } = fittedTriangle(single, row, slot);
            const inMesh = ([x, y]) => move([x / (2 * degree), y / (2 * degree)]);
            const [ci, cj] = move([i + 0.5, j + 0.5]).map(Math.floor);
            const own = latticePoints(degree, (WEST + turns) % 4, ci, cj).map(String);
            const source = fitOf(averaged, fits, ci, cj, (WEST + turns) % 4);
            for (const [k, point] of latticePoints(degree, WEST, i, j).entries()) {
              const image = inMesh(point).map((value) => Math.round(2 * degree * value));
              fitOf(single, moved, i, j, WEST)[k] = source[own.indexOf(String(image))];
            }
          }
        }
        const spline = splineFrom(single, moved);
        for (const n of mean.keys()) {
          let [x, y] = [points.x[n], points.y[n]];
          for (let turn = 0; turn < turns; turn++) [x, y] = [y, 8 - x];
          mean[n] += spline.at(x, mirror ? 8 - y : y) / 8;
        }
      }
    }
    expect(maxDifference(splineFrom(averaged, fits).evaluate(points).value, mean)).toBeLessThan(1e-11);
  });

  it('treats the cubic of a cell as the fit on each of its triangles', () => {
    const cubics = { ...single, fits: 'cubics' };
    const fits = randomFits(cubics);
    const spread = new Float64Array(4 * (fits.length / 10) * fitLength);
    for (const side of SIDES) {
      const triangle = TRIANGLES[side].map(([u, v]) => [u - 0.5, v - 0.5]);
      const monomials = CUBIC_POWERS.map(([p, q]) => monomialInBernstein(p, q, degree, triangle));
      for (const [n, factor] of fits.entries()) {
        const start = (4 * Math.floor(n / 10) + side) * fitLength;
        for (const [k, value] of monomials[n % 10].entries()) spread[start + k] += factor * value;
      }
    }
    const points = queries({ x: [0, 8], y: [0, 8] }, 500);
    const [a, b] = [splineFrom(cubics, fits), splineFrom(averaged, spread)].map(
      (spline) => spline.evaluate(points).value,
    );
    expect(maxDifference(a, b)).toBeLessThan(1e-12 * range(a));
  });
});

it('makes the grid edges of a plain C² spline quintics, so it does not reproduce sextics', () => {
  const plan = { ...SPACES[1], fits: 'triangles', cells: [2, 2] };
  const spline = splineFrom(plan, exactFits(plan, [[6, 0, 1]]));
  // x⁶ and the quintic that matches it to second order at 0 and 1 differ by x³ (x − 1)³.
  expect(spline.at(0.5, 1) - 0.5 ** 6).toBeCloseTo(1 / 64, 9);
});
