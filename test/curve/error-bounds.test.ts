import { describe, expect, it } from 'vitest';
import { BSplineCurve } from '../../src/index.js';
import { seededRandom } from '../support/random.js';
import { randomCurve, uniform } from './random-splines.js';

/** The unit roundoff, which NAG calls machine precision. */
const EPSILON = 2 ** -53;

/** A float as a whole number of 2⁻¹⁶⁰. BigInt refuses a fraction, so nothing is lost unnoticed. */
const exact = (value) => BigInt(value * 2 ** 160);

/** B-spline `i` at `x` as an exact fraction, straight from its recursive definition. */
function bSpline(knots, i, degree, x) {
  if (degree === 0) return [knots[i] <= x && x < knots[i + 1] ? 1n : 0n, 1n];
  const [a, b] = bSpline(knots, i, degree - 1, x);
  const [c, d] = bSpline(knots, i + 1, degree - 1, x);
  const rising = a ? [a * (x - knots[i]), b * (knots[i + degree] - knots[i])] : [0n, 1n];
  const falling = c
    ? [c * (knots[i + degree + 1] - x), d * (knots[i + degree + 1] - knots[i + 1])]
    : [0n, 1n];
  return add(rising, falling);
}

const add = ([a, b], [c, d]) => [a * d + c * b, b * d];

/** The error of `value` in units of EPSILON: over the largest coefficient that acts at x, and over s(x). */
function errors({ knots, coefficients, degree }, x, value) {
  const first = knots.findLastIndex((knot) => knot <= x) - degree;
  const local = [...coefficients.subarray(first, first + degree + 1)];
  const exactKnots = [...knots].map(exact);
  const terms = local.map((c, j) => {
    const [top, bottom] = bSpline(exactKnots, first + j, degree, exact(x));
    return [exact(c) * top, bottom];
  });
  const [top, bottom] = terms.reduce(add);
  const error = Math.abs(Number((exact(value) * bottom - top) / bottom)) / 2 ** 160 / EPSILON;
  return { absolute: error / Math.max(...local.map(Math.abs)), relative: error / Math.abs(value) };
}

/** The worst errors of `evaluate` on curves with wild spacing, repeated knots and the given coefficients. */
function worstErrors(degree, coefficient, evaluate) {
  const random = seededRandom(degree);
  const worst = { absolute: 0, relative: 0 };
  for (let trial = 0; trial < 60; trial++) {
    const spacing = { start: [0, -3, 1.7e9][trial % 3], decades: trial % 5, repeats: 0.2 };
    const shape = randomCurve(random, { degree, ...spacing });
    const curve = new BSplineCurve({ ...shape, coefficients: shape.coefficients.map(coefficient) });
    const candidates = [...uniform(random, 12, curve.domain), ...curve.knots.subarray(degree)];
    for (const x of candidates.filter((candidate) => candidate < curve.domain[1])) {
      const { absolute, relative } = errors(curve, x, evaluate(curve, x));
      worst.absolute = Math.max(worst.absolute, absolute);
      worst.relative = Math.max(worst.relative, relative);
    }
  }
  return worst;
}

const mixed = (c) => c;
const alternating = (c, i) => (-1) ** i * (1 + c / 100);

describe('rounding errors against exact arithmetic', () => {
  const at = (curve, x) => curve.at(x);
  const batch = (curve, x) => curve.evaluate({ x: [x] }).value[0];

  it('keeps `at` within 18 ε of the largest coefficient of a cubic', () => {
    for (const kind of [mixed, alternating]) {
      const { absolute } = worstErrors(3, kind, at);
      expect(absolute).toBeLessThanOrEqual(18);
      expect(absolute).toBeGreaterThan(0.5);
    }
  });

  it('keeps `at` within 18 ε of the value when the coefficients have one sign', () => {
    expect(worstErrors(3, (c) => 10 ** (6 * c), at).relative).toBeLessThanOrEqual(18);
  });

  it.each([1, 2, 3, 4, 5])('keeps `evaluate` within 8 × 2^degree ε at degree %i', (degree) => {
    for (const kind of [mixed, alternating]) {
      expect(worstErrors(degree, kind, batch).absolute).toBeLessThanOrEqual(8 * 2 ** degree);
    }
  });
});
