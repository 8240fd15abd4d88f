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
  /** The values at the sites: one column for a curve, and one for each coordinate of a path. */
  readonly columns: readonly Float64Array[];
  /** The sum of the squared weights at each site, where a weight of `weightUnit` counts as 1. */
  readonly masses: Float64Array;
  /** A power of two near the largest weight, so that no square overflows. */
  readonly weightUnit: number;
  /** The sum of squares within ties, in the same unit. */
  readonly floor: number;
  /** The number of points before merging. */
  readonly count: number;
  /** Whether the last site is the first again, one period later. */
  readonly periodic: boolean;
}

/** Checks, sorts and merges the data of a fit that needs `least` distinct x. */
export function prepareSamples(
  points: CurvePoints,
  least: number = 4,
  ties: 'merge' | 'refuse' = 'merge',
): Samples {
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

  const samples = mergeTies(x, [y], weights);
  const sites = samples.x.length;
  if (ties === 'refuse' && sites < count) throw tiedSites(x);
  if (sites < least) {
    throw new SplineError(
      'too-few-points',
      `the curve needs at least ${least} distinct x, but x has ${sites}`,
    );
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

/** The samples of checked data. */
export function mergeTies(x: Float64Array, columns: readonly Float64Array[], weights: Float64Array): Samples {
  let heaviest = 0;
  for (let i = 0; i < weights.length; i++) heaviest = Math.max(heaviest, weights[i]);
  const weightUnit = 2 ** Math.floor(Math.log2(heaviest));

  const order = sortedOrder(x);
  const [sites, masses, ...means] = [x, x, ...columns].map(() => new Float64Array(x.length));
  let last = -1;
  let floor = 0;
  for (let k = 0; k < order.length; k++) {
    const i = order[k];
    const mass = (weights[i] / weightUnit) ** 2;
    if (last < 0 || x[i] !== sites[last]) {
      sites[++last] = x[i];
      for (let c = 0; c < columns.length; c++) means[c][last] = columns[c][i];
    } else if (mass > 0) {
      for (let c = 0; c < columns.length; c++)
        floor += absorb(means[c], last, masses[last], columns[c][i], mass);
    }
    masses[last] += mass;
  }
  const merged = (column: Float64Array): Float64Array => column.subarray(0, last + 1);
  return {
    x: merged(sites),
    columns: means.map(merged),
    masses: merged(masses),
    weightUnit,
    floor,
    count: x.length,
    periodic: false,
  };
}

/** The samples as one period. The first site and the last are then a tie, and both get its mean. */
export function joinEnds(samples: Samples): Samples {
  const { masses } = samples;
  const last = masses.length - 1;
  const columns = samples.columns.map((column) => column.slice());
  let { floor } = samples;
  for (const column of columns) {
    if (masses[last] > 0) floor += absorb(column, 0, masses[0], column[last], masses[last]);
    column[last] = column[0];
  }
  return { ...samples, columns, floor, periodic: true };
}

/** West's update of the weighted mean `means[at]` by one more value. Returns the gain in its sum of squares. */
function absorb(means: Float64Array, at: number, held: number, value: number, mass: number): number {
  const gap = value - means[at];
  const share = mass / (held + mass);
  means[at] += share * gap;
  return held * share * gap * gap;
}
