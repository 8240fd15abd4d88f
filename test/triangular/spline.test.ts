import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cellBreaks, locateAxis } from '../../src/core/triangular/locate.js';
import { sideAt } from '../../src/core/triangular/mesh.js';
import { TriangularSpline } from '../../src/index.js';
import { maxDifference, range } from '../support/measures.js';
import { jetOfPiece, ORDERS, queries, randomSpline } from './support.js';

const refusal = (code, message) =>
  expect.objectContaining({ code, message: expect.stringContaining(message) });

function nodesOf(x, y) {
  return { x: y.flatMap(() => x), y: y.flatMap((value) => x.map(() => value)) };
}

function evenly(start, step, count) {
  return Array.from({ length: count }, (_, n) => start + n * step);
}

describe.each([1, 2])('a spline of smoothness %i', (smoothness) => {
  const spline = randomSpline(smoothness, [4, 3]);

  /** De Casteljau's algorithm on the nearest piece. */
  const expectPieces = ({ x, y }, options) => {
    const result = spline.evaluate({ x, y }, options);
    const jets = Array.from(x, (_, n) => {
      const [i, j] = [x[n], y[n]].map((at, axis) =>
        Math.min(Math.max(Math.floor(at), 0), spline.cells[axis] - 1),
      );
      return jetOfPiece(spline, [i, j, sideAt(x[n] - i, y[n] - j)], x[n], y[n]);
    });
    expect(Object.keys(result).length).toBe([1, 3, 6][options.derivatives] + 1);
    for (const [k, name] of Object.keys(result).slice(0, -1).entries()) {
      const expected = jets.map((jet) => jet[k]);
      expect(maxDifference(result[name], expected), name).toBeLessThan(1e-12 * range(expected));
    }
  };

  it.each([0, 1, 2])('gives the polynomial of each piece, up to derivative %i', (derivatives) => {
    expectPieces(queries(spline.domain, 1500), { derivatives });
  });

  it('gives it right on the diagonals, edges, centres and corners', () => {
    const points = nodesOf(evenly(0, 1 / 8, 33), evenly(0, 1 / 8, 25));
    for (const derivatives of [0, 2]) expectPieces(points, { derivatives });
  });

  it('gives the same bits however much it has been evaluated before', () => {
    const fresh = randomSpline(smoothness, [30, 30]);
    const few = queries(fresh.domain, 100);
    const first = fresh.evaluate(few, { derivatives: 2 });
    fresh.evaluate(queries(fresh.domain, 5000));
    expect(fresh.evaluate(few, { derivatives: 2 })).toEqual(first);
  });

  it('continues the nearest piece when it extrapolates', () => {
    expectPieces(queries(spline.domain, 500, 0.3), { derivatives: 2, outside: 'extrapolate' });
  });

  it.each([1e-9, 1, 1e9])('scales its derivatives with a domain of size %d', (size) => {
    const [width, height] = [3 * size, 0.25 * size];
    const domain = { x: [-4 * width, 0], y: [height, 4 * height] };
    const { x, y } = queries(spline.domain, 200);
    const expected = spline.evaluate({ x, y }, { derivatives: 2 });
    const moved = { x: x.map((at) => (at - 4) * width), y: y.map((at) => (at + 1) * height) };
    const result = new TriangularSpline({ ...spline, domain }).evaluate(moved, { derivatives: 2 });
    for (const [name, [m, n]] of Object.entries(ORDERS)) {
      const rescaled = result[name].map((value) => value * width ** m * height ** n);
      expect(maxDifference(rescaled, expected[name]), name).toBeLessThan(1e-12 * range(expected[name]));
    }
  });

  it.each(['nan', 'clamp', 'extrapolate'])('gives a grid what it gives its nodes, under %s', (outside) => {
    const covered = new TriangularSpline({ ...spline, coverage: new Uint8Array(12).fill(1, 2, 5) });
    const odd = fc.constantFrom(NaN, Infinity, -Infinity, 0, 1, 3, 4);
    const coordinate = fc.oneof(odd, fc.double({ min: -1, max: 5, noNaN: true }));
    const axis = fc.oneof(
      fc.array(coordinate, { maxLength: 30 }),
      fc.integer({ min: 2, max: 150 }).map((count) => evenly(-0.31, 4.77 / count, count)),
      fc.integer({ min: 2, max: 150 }).map((count) => evenly(4, -4 / count, count + 1)),
    );
    const check = (x, y, derivatives, maxDistance) => {
      const options = { derivatives, outside, maxDistance };
      const { outside: count, ...fields } = covered.evaluate(nodesOf(x, y), options);
      const grid = covered.evaluateGrid({ x, y }, options);
      expect(Object.keys(grid)).toEqual([...Object.keys(fields), 'outside']);
      expect(grid.outside).toBe(count);
      for (const [name, field] of Object.entries(fields)) {
        const differs = (value, n) =>
          Number.isNaN(value)
            ? !Number.isNaN(grid[name][n])
            : !(Math.abs(value - grid[name][n]) < 1e-10 * (1 + Math.abs(value)));
        expect([grid[name].length, field.findIndex(differs)], name).toEqual([field.length, -1]);
      }
    };
    const options = [fc.constantFrom(0, 1, 2), fc.constantFrom(undefined, 1.2)];
    fc.assert(fc.property(axis, axis, ...options, check), { seed: 1, numRuns: 60 });
  });

  it('applies the outside policies, and counts no NaN query', () => {
    const points = { x: [2, -1, 2, NaN, Infinity, 9], y: [1, 1, 7, 9, 1, NaN] };
    const valuesUnder = (outside) => {
      const result = spline.evaluate(points, { outside, derivatives: 2 });
      expect(result.outside).toBe(3);
      for (const name of Object.keys(ORDERS)) {
        expect([...result[name]].map(Number.isNaN)).toEqual([...result.value].map(Number.isNaN));
      }
      return [...result.value];
    };
    const at = (x, y) => expect.closeTo(spline.at(x, y), 12);
    expect(valuesUnder(undefined)).toEqual([at(2, 1), NaN, NaN, NaN, NaN, NaN]);
    expect(valuesUnder('clamp')).toEqual([at(2, 1), at(0, 1), at(2, 3), NaN, at(4, 1), NaN]);
    expect(valuesUnder('extrapolate').map(Number.isNaN)).toEqual([false, false, false, true, true, true]);
    expect(() => valuesUnder('throw')).toThrow(refusal('outside-domain', 'x[1] is -1'));
    expect(() => spline.evaluateGrid({ x: [1], y: [0, 5] }, { outside: 'throw' })).toThrow('y[1] is 5');
    expect(() => spline.at(1, 3.5)).toThrow(refusal('outside-domain', 'y is 3.5'));
    expect(spline.at(NaN, 1)).toBeNaN();
  });

  it('takes a query that misses the edge by rounding as inside', () => {
    const x = 4 * (1 + 2 * Number.EPSILON);
    expect(spline.at(x, -Number.EPSILON)).toBe(spline.at(4, 0));
    expect(spline.evaluate({ x: [x, 4 + 1e-12], y: [1, 1] }).outside).toBe(1);
  });
});

describe('many queries in random order', () => {
  const spline = randomSpline(1, [70, 130]);
  const { x, y } = queries(spline.domain, 140_000, 0.05);
  [x[5], y[6], y[7], y[8]] = [NaN, NaN, Infinity, -1e300];

  it.each(['nan', 'clamp', 'extrapolate'])(
    'get the bits that they get a few at a time, under %s',
    (outside) => {
      const options = { derivatives: 2, outside };
      const whole = spline.evaluate({ x, y }, options);
      let [beyond, differing] = [0, 0];
      for (let from = 0; from < x.length; from += 1000) {
        const part = spline.evaluate(
          { x: x.slice(from, from + 1000), y: y.slice(from, from + 1000) },
          options,
        );
        beyond += part.outside;
        for (const name of Object.keys(ORDERS))
          differing += part[name].filter((value, k) => !Object.is(value, whole[name][from + k])).length;
      }
      expect([whole.outside, differing]).toEqual([beyond, 0]);
    },
  );

  it('are refused by the index of the first one outside', () => {
    const inside = queries(spline.domain, 140_000);
    [inside.y[135_000], inside.y[135_001]] = [1000, -1];
    expect(() => spline.evaluate(inside, { outside: 'throw' })).toThrow('y[135000]');
  });
});

describe('TriangularSpline', () => {
  const parts = {
    domain: { x: [0, 1], y: [0, 1] },
    cells: [1, 1],
    smoothness: 1,
    coefficients: Array(20).fill(0),
  };
  const spline = new TriangularSpline(parts);

  it('is frozen, and shares no array with its maker', () => {
    const [coefficients, coverage] = [new Float64Array(20), Buffer.from([1])];
    const copy = new TriangularSpline({ ...parts, coefficients, coverage });
    coefficients.fill(5);
    coverage.fill(0);
    expect([copy.at(0.3, 0.4), copy.coverage[0], Object.isFrozen(copy)]).toEqual([0, 1, true]);
  });

  it.each([
    [{ smoothness: 3 }, 'invalid-option', 'smoothness'],
    [{ cells: [1e5, 1e5] }, 'limit-exceeded', '100000 × 100000'],
    [{ domain: { x: [1, 1], y: [0, 1] } }, 'invalid-option', 'domain.x'],
    [{ coefficients: [1, 2] }, 'length-mismatch', 'need 20'],
    [{ coefficients: undefined }, 'invalid-argument', 'coefficients'],
    [{ coefficients: Array(20).fill(0).fill(NaN, 7) }, 'not-finite', 'coefficients[7]'],
    [{ coverage: [1] }, 'invalid-argument', 'Uint8Array'],
    [{ coverage: new Uint8Array(2) }, 'length-mismatch', 'coverage has 2'],
    [{ coverage: new Uint8Array(1) }, 'invalid-argument', 'all zeros'],
  ])('refuses the parts %o', (change, code, message) => {
    expect(() => new TriangularSpline({ ...parts, ...change })).toThrow(refusal(code, message));
  });

  it.each([
    [{ x: [0], y: [] }, {}, 'length-mismatch', 'y has 0'],
    [{ x: [0], y: [null] }, {}, 'not-finite', 'y[0]'],
    [null, {}, 'invalid-argument', 'points'],
    [{ x: [], y: [] }, { derivatives: 3 }, 'invalid-option', 'derivatives'],
    [{ x: [], y: [] }, { derivative: 1 }, 'invalid-option', '"derivative" is not an option'],
    [{ x: [], y: [] }, { maxDistance: -1 }, 'invalid-option', 'maxDistance must be'],
    [{ x: [], y: [] }, { maxDistance: 1 }, 'invalid-option', 'no coverage'],
  ])('refuses to evaluate %o with %o', (points, options, code, message) => {
    expect(() => spline.evaluate(points, options)).toThrow(refusal(code, message));
  });

  it('refuses a coordinate that is not a number', () => {
    expect(() => spline.at('0.5', 0.5)).toThrow(refusal('invalid-argument', 'x must be a number'));
    expect(() => spline.at(0.5)).toThrow(refusal('invalid-argument', 'y must be a number'));
  });

  it('lists as breaks exactly the coordinates at which the cell changes', () => {
    const check = (start, width, count) => {
      const interval = [start, start + width];
      const inner = cellBreaks(interval, count).subarray(1, count);
      const before = inner.map((at) => at - Math.max(Math.abs(at) * Number.EPSILON, 1e-25));
      expect([...locateAxis(inner, interval, count).cell]).toEqual(evenly(1, 1, count - 1));
      expect([...locateAxis(before, interval, count).cell]).toEqual(evenly(0, 1, count - 1));
    };
    const number = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(fc.property(number(-1e7, 1e7), number(0.01, 1e4), fc.integer({ min: 2, max: 300 }), check), {
      seed: 1,
    });
  });
});
