import { type Column, finiteCopy } from '../columns.js';
import { SplineError } from '../errors.js';

/** A checked copy of a full knot vector for B-splines of `degree`. */
export function checkedKnots(name: string, column: Column, degree: number): Float64Array {
  const knots = finiteCopy(name, column);
  if (knots.length < 2 * degree + 2) {
    throw new SplineError(
      'invalid-knots',
      `${name} has ${knots.length} values, but degree ${degree} needs at least ${2 * degree + 2}`,
    );
  }
  checkKnotOrder(name, knots);
  const end = knots.length - degree - 1;
  if (knots[degree] === knots[end] || knots[knots.length - 1] - knots[0] === Infinity) {
    throw new SplineError(
      'degenerate-domain',
      `${name} must span a finite width above 0, but ${name}[${degree}] is ${knots[degree]} and ${name}[${end}] is ${knots[end]}`,
    );
  }
  return knots;
}

/** Refuses knots that decrease. */
export function checkKnotOrder(name: string, knots: Float64Array): void {
  for (let i = 1; i < knots.length; i++) {
    if (knots[i] >= knots[i - 1]) continue;
    throw new SplineError(
      'invalid-knots',
      `${name} must not decrease, but ${name}[${i}] is ${knots[i]} after ${knots[i - 1]}`,
    );
  }
}

/** The knots of a cubic over sorted `sites`: the `interior` ones, and four at each end. */
export function clampedKnots(sites: Float64Array, interior: ArrayLike<number>): Float64Array {
  const knots = new Float64Array(interior.length + 8).fill(sites[0], 0, 4);
  knots.set(interior, 4);
  return knots.fill(sites[sites.length - 1], -4);
}

/** The knots of a periodic cubic: one period of `breaks`, continued by three before it and `after` beyond it. */
export function periodicKnots(breaks: Float64Array, after: number = 3): Float64Array {
  const last = breaks.length - 1;
  const knots = new Float64Array(3 + breaks.length + after);
  knots.set(breaks, 3);
  for (let i = 2; i >= 0; i--) knots[i] = breaks[0] - (breaks[last] - knots[i + last]);
  for (let i = last + 4; i < knots.length; i++) knots[i] = breaks[last] + (knots[i - last] - breaks[0]);
  return knots;
}

/** The not-a-knot choice for cubic interpolation: every site but the second and the second last. */
export function interpolationKnots(sites: Float64Array): Float64Array {
  return clampedKnots(sites, sites.subarray(2, -2));
}
