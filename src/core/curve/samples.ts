import { asFloat64, type Column, checkFinite, checkWeights, commonLength } from '../columns.js';
import { SplineError } from '../errors.js';
import { checkObject } from '../options.js';

/** Data for a curve fit, in any order. */
export interface CurvePoints {
  readonly x: Column;
  readonly y: Column;
  /** Positive factors on the residuals: the fit minimises `Σ (w (y − s(x)))²`. The default is 1. */
  readonly weights?: Column;
}

/**
 * Data sorted by x, with each group of tied x merged into its weighted mean. Every curve's sum of squares
 * is then less by the same `floor`, so least squares has the same answer.
 */
export interface Samples {
  /** The distinct sites, increasing. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The sum of the squared weights at each site, where a weight of `weightUnit` counts as 1. */
  readonly masses: Float64Array;
  /** A power of two near the largest weight, so that no square overflows. */
  readonly weightUnit: number;
  /** The sum of squares within ties, in the same unit. */
  readonly floor: number;
  /** The number of points before merging. */
  readonly count: number;
}

/** Checks, sorts and merges the data of a cubic fit. */
export function prepareSamples(points: CurvePoints, ties: 'merge' | 'refuse' = 'merge'): Samples {
  checkObject('points', points);
  const count = commonLength({
    x: points.x,
    y: points.y,
    ...(points.weights != null && { weights: points.weights }),
  });
  const x = asFloat64('x', points.x);
  const y = asFloat64('y', points.y);
  const weights = points.weights ? asFloat64('weights', points.weights) : new Float64Array(count).fill(1);
  checkFinite('x', x);
  checkFinite('y', y);
  checkWeights(weights);

  const samples = mergeTies(x, y, weights, sortedOrder(x));
  const sites = samples.x.length;
  if (ties === 'refuse' && sites < count) throw tiedSites(x);
  if (sites < 4) {
    throw new SplineError('too-few-points', `a cubic needs at least 4 distinct x, but x has ${sites}`);
  }
  if (samples.x[sites - 1] - samples.x[0] === Infinity) {
    throw new SplineError(
      'degenerate-domain',
      `x must span a finite width, but runs from ${samples.x[0]} to ${samples.x[sites - 1]}`,
    );
  }
  return samples;
}

function tiedSites(x: Float64Array): SplineError {
  const sorted = x.toSorted();
  const tied = sorted[sorted.findIndex((site, i) => site === sorted[i + 1])];
  const first = x.indexOf(tied);
  return new SplineError(
    'duplicate-coordinate',
    `x[${first}] and x[${x.indexOf(tied, first + 1)}] are both ${tied}; interpolation needs distinct x, but fitCurve and smoothCurve accept ties`,
  );
}

function sortedOrder(x: Float64Array): Uint32Array {
  const order = new Uint32Array(x.length);
  let sorted = true;
  for (let i = 1; i < x.length; i++) {
    order[i] = i;
    sorted &&= x[i - 1] <= x[i];
  }
  return sorted ? order : order.sort((a, b) => x[a] - x[b]);
}

function mergeTies(x: Float64Array, y: Float64Array, weights: Float64Array, order: Uint32Array): Samples {
  let heaviest = 0;
  for (let i = 0; i < weights.length; i++) heaviest = Math.max(heaviest, weights[i]);
  const weightUnit = 2 ** Math.floor(Math.log2(heaviest));

  const [sites, means, masses] = [0, 1, 2].map(() => new Float64Array(x.length));
  let last = -1;
  let floor = 0;
  for (let k = 0; k < order.length; k++) {
    const i = order[k];
    const mass = (weights[i] / weightUnit) ** 2;
    if (last < 0 || x[i] !== sites[last]) {
      sites[++last] = x[i];
      means[last] = y[i];
      masses[last] = mass;
    } else if (mass > 0) {
      // West's update of a weighted mean and its sum of squares.
      const gap = y[i] - means[last];
      const share = mass / (masses[last] + mass);
      floor += masses[last] * share * gap * gap;
      means[last] += share * gap;
      masses[last] += mass;
    }
  }
  const merged = (column: Float64Array): Float64Array => column.subarray(0, last + 1);
  return { x: merged(sites), y: merged(means), masses: merged(masses), weightUnit, floor, count: x.length };
}
