// The constants of the multilevel method. docs/multilevel.md says what each is for, and how it was set.
import type { Interval } from '../../options.js';
import { levelCount } from '../../tiled/block.js';
import type { Cells } from '../frame.js';
import { type Plane, reachOfPlane } from './trend.js';

/** The weight of an adjacent cell in a cell's window, along each axis. */
export const NEIGHBOUR_WEIGHT: number = 1 / 6;

/**
 * How much of the weights' own slope enters the derivatives of a blend. With none, slopes drift away from the
 * heights and voids ripple; with all, the weights' kinks grow into creases on the levels below.
 */
const PRODUCT_RULE: number = 3 / 8;

/** The same on the finest level, which has none below. */
const FINEST_RULE: number = 7 / 8;

/** How far the ridge follows the bending of the prior: 0 is not at all, and 1 would be singular. */
export const STEERING: number = 0.85;

/** The share of the ridge that falls on the terms of each degree. */
export const RIDGE_BY_DEGREE: readonly number[] = [1, 1, 2, 3];

/** A further ridge, as a share of the window's weight, so that float32 can solve for any points on a line. */
export const FLOOR: number = 3e-4;

/**
 * A further ridge for each degree, per unit of the prior's squared misfit over the squared range of the heights.
 * It keeps ground that is rough, or tracks that disagree, from tilting a cubic that reaches into a void.
 */
export const MISFIT_RIDGE: readonly number[] = [1 / 8, 4, 0, 3];

/** The ridge is this much stiffer where the prior is flat than where it bends as much as it misses. */
export const MOST_STIFFENING: number = 16;

/** The smoothing that suits rough ground without noise. More than this fades out towards the coarse levels. */
export const ROUGH: number = 1 / 16;

/** From this smoothing on, noise outweighs the relief within a cell. */
export const NOISY: number = 4;

/** A cell twice as wide holds about this much more variance of the ground, against the same noise. */
export const SMOOTHING_STEP: number = 8;

/** The surface is free this far beyond the data's heights, as a share of their range. */
const SLACK: number = 0.04;

/** Beyond that, it eases to a stop within this share. */
const MARGIN: number = 0.07;

/** What the descent needs to know of all the points. Heights are measured from a reference. */
export interface Totals {
  readonly heights: Interval;
  readonly trend: Plane;
  /** The squared weight of the point in which smoothing is counted. */
  readonly unitWeight: number;
}

/** What holds the cubics of one level back. */
export interface Ridge {
  /** The pull towards the prior, in the units of the moments. */
  readonly stiffness: number;
  readonly productRule: number;
  /** One over the range of the heights. */
  readonly perHeight: number;
  /** Beyond these heights, the surface eases to a stop within `margin`. */
  readonly lowest: number;
  readonly highest: number;
  readonly margin: number;
}

/** The smoothing of the next coarser level. */
export function coarserSmoothing(smoothing: number): number {
  return Math.max(Math.min(smoothing, ROUGH), smoothing / SMOOTHING_STEP);
}

/** The ridge on `level`, which is 0 for the finest, of the pyramid above `cells`. */
export function ridgeFor(smoothing: number, totals: Totals, cells: Cells, level: number): Ridge {
  // A coarse cell lies partly outside the domain, where even a plane leaves the range of its data.
  const reach = level > 0 ? reachOfPlane(totals.trend, cells, level) : [];
  const [lowest, highest] = [Math.min, Math.max].map((pick) => pick(...totals.heights, ...reach));
  const range = rangeOf(totals);
  return {
    // Past this, nothing changes any more, and float32 would overflow.
    stiffness: Math.min(smoothing, 1e18) * totals.unitWeight,
    productRule: level > 0 ? PRODUCT_RULE : FINEST_RULE,
    perHeight: 1 / range,
    lowest: lowest - SLACK * range,
    highest: highest + SLACK * range,
    margin: MARGIN * range,
  };
}

/** The ridge of every level, finest first. */
export function ridgesFor(smoothing: number, totals: Totals, cells: Cells): Ridge[] {
  const ridges: Ridge[] = [];
  for (let level = 0; level < levelCount(cells); level++, smoothing = coarserSmoothing(smoothing)) {
    ridges.push(ridgeFor(smoothing, totals, cells, level));
  }
  return ridges;
}

/** The range of the heights, or 1 if they are level. */
export function rangeOf({ heights }: Pick<Totals, 'heights'>): number {
  return heights[1] - heights[0] || 1;
}
