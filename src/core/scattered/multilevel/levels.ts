// The geometry of the pyramid. Level 0 has the spline's cells; each level above merges 2 × 2 of them, from the
// bottom left, until one is left. A child blends the two parents nearest to it along each axis:
//
//   parents   |    −1     |     0     |     1     |     child 0: near 0, far −1
//   children  | −2  | −1  |  0  |  1  |  2  |  3  |     child 1: near 0, far 1
//
// The kernels `merge`, `widen` and `blend` work along y and swap the axes, so a second call works along x.
import type { Frame } from '../frame.js';

/**
 * The numbers in a cell's moments. With u and v measured from its centre, they are 28 sums of w² uᵃvᵇ for
 * a + b ≤ 6, then 10 of w² z uᵃvᵇ for a + b ≤ 3, both in order of degree and then of b, and last that of w² z².
 */
export const SUMS: number = 39;

/** Where the sums with z begin. */
export const HEIGHTS: number = 28;

/** Where the sum with z² is. */
export const SQUARES: number = 38;

/** The numbers in a cell's cubic. */
export const CUBIC: number = 10;

/** The numbers of a point that is summed: x and y in cells, the height, and the squared weight. */
export const POINT: number = 4;

/** Keeps gridded data off the edges between cells, where rounding would decide. */
const NUDGE: number = 1e-4 * Math.SQRT2;

/** Maps a point to `((x − left) · perX, (y − bottom) · perY)`, which is measured in cells. */
export interface Placement {
  readonly left: number;
  readonly bottom: number;
  readonly perX: number;
  readonly perY: number;
}

/** What heights are measured from, and weights in, so that their sums neither cancel nor overflow. */
export interface Units {
  readonly reference: number;
  readonly perWeight: number;
}

export function placementOf({ domain: { x, y }, cells }: Frame): Placement {
  return { left: x[0], bottom: y[0], perX: cells[0] / (x[1] - x[0]), perY: cells[1] / (y[1] - y[0]) };
}

/** Which of `count` cells holds a coordinate that is measured in cells. */
export function cellOf(coordinate: number, count: number): number {
  return Math.min((coordinate + NUDGE) | 0, count - 1);
}

/** The coordinate at which `cellOf` reaches a cell. */
export function edgeOf(cell: number, count: number): number {
  return cell < count ? cell - NUDGE : Infinity;
}

/** 1 if a child's far parent comes after its near one, `child >> 1`, and otherwise −1. */
export function sideOf(child: number): number {
  return 2 * (child & 1) - 1;
}
