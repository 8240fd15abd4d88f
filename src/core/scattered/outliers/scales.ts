// The standards by which a survey's blunders are judged, from its points in Z-order.
import { extentOf, type PointColumns } from '../points.js';

/** A blunder's misfit is over this many times the isolation that nine points in ten stay under: 8 σ of normal noise. */
const OVER_ROUGHNESS: number = 5;
/** A misfit is gross from this share of the survey's relief. */
const GROSS: number = 1 / 5;
/** The share of the whole range of heights that stands out even at a remote point. */
const REMOTE: number = 1 / 8;
/** Over more spacings than this, the roughness between close points says nothing of the ground. */
const MOST_SPACINGS: number = 64;
/** The points that are measured. */
const PROBES: number = 1024;

export interface Scales {
  /** The smallest misfit that stands out among points no farther apart than `spacing`, and at any distance. */
  readonly least: number;
  readonly spacing: number;
  readonly remote: number;
  /** A smaller misfit may well be a pit or a boulder, and a single point at its level vouches for it. */
  readonly gross: number;
}

/** The second smallest step in height from a point to the four around it in the order. */
export function isolation(z: Float64Array, i: number): number {
  const first = Math.min(Math.max(i - 2, 0), z.length - 5);
  let smallest = Infinity;
  let second = Infinity;
  for (let j = first; j < first + 5; j++) {
    if (j === i) continue;
    const step = Math.abs(z[j] - z[i]);
    second = Math.min(second, Math.max(smallest, step));
    smallest = Math.min(smallest, step);
  }
  return second;
}

export function scalesOf({ x, y, z }: PointColumns): Scales {
  const count = Math.min(z.length - 1, PROBES);
  const sorted = (measure: (i: number) => number): Float64Array =>
    new Float64Array(count).map((_, k) => measure(Math.floor((k * (z.length - 1)) / count))).sort();
  const quantile = (values: Float64Array, share: number): number => values[Math.floor(share * (count - 1))];
  const roughness = quantile(
    sorted((i) => isolation(z, i)),
    0.9,
  );
  const stride = quantile(
    sorted((i) => Math.hypot(x[i + 1] - x[i], y[i + 1] - y[i])),
    0.9,
  );
  const heights = sorted((i) => z[i]);
  const relief = quantile(heights, 0.95) - quantile(heights, 0.05);
  const least = Math.max(OVER_ROUGHNESS * roughness, roundingOf(heights, relief));
  const [lowest, highest] = extentOf(z);
  return {
    least,
    spacing: 3 * stride,
    remote: Math.max(REMOTE * (highest - lowest), least),
    gross: GROSS * relief,
  };
}

/** Rounded heights are often level, and a step or two of their last digit is then no blunder. */
function roundingOf(sorted: Float64Array, relief: number): number {
  let digit = Infinity;
  for (let k = 1; k < sorted.length; k++) {
    if (sorted[k] > sorted[k - 1]) digit = Math.min(digit, sorted[k] - sorted[k - 1]);
  }
  // On level terraces, the smallest step may be a whole cliff.
  const rounding = Math.min(2.5 * digit, relief / 2);
  const wholeStep = sorted.every(Number.isInteger) && digit === 1 ? 1.5 : 0;
  return Math.max(rounding, wholeStep, 1e-9 * Math.abs(sorted[sorted.length >> 1]));
}

/** The smallest misfit that stands out at a point whose neighbours are `distance` away. */
export function leastAt({ least, spacing, remote }: Scales, distance: number): number {
  if (distance <= spacing) return least;
  return distance < MOST_SPACINGS * spacing ? Math.min((least * distance) / spacing, remote) : remote;
}
