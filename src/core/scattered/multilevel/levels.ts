// The geometry of the pyramid. Level 0 has the spline's cells; each level above merges 2 × 2 of them, from the
// bottom left, until one is left. A child blends the two parents nearest to it along each axis:
//
//   parents   |    −1     |     0     |     1     |     child 0: near 0, far −1
//   children  | −2  | −1  |  0  |  1  |  2  |  3  |     child 1: near 0, far 1
//
// The kernels `merge`, `widen` and `blend` work along y and swap the axes, so a second call works along x.
import type { Band } from '../../bands.js';
import type { Cells, Frame } from '../frame.js';

/** The numbers in a cell's moments. */
export const SUMS: number = 39;

/** The numbers in a cell's cubic. */
export const CUBIC: number = 10;

/** Keeps gridded data off the edges between cells, where rounding would decide. */
const NUDGE: number = 1e-4 * Math.SQRT2;

/** Maps a point to `((x − left) · perX, (y − bottom) · perY)`, which is measured in cells. */
export interface Placement {
  readonly left: number;
  readonly bottom: number;
  readonly perX: number;
  readonly perY: number;
}

export function placementOf({ domain: { x, y }, cells }: Frame): Placement {
  return { left: x[0], bottom: y[0], perX: cells[0] / (x[1] - x[0]), perY: cells[1] / (y[1] - y[0]) };
}

/** Which of `count` cells holds a coordinate that is measured in cells. */
export function cellOf(coordinate: number, count: number): number {
  return Math.min((coordinate + NUDGE) | 0, count - 1);
}

export function coarserCells([nx, ny]: Cells): Cells {
  return [(nx + 1) >> 1, (ny + 1) >> 1];
}

/** The cells of every level, finest first. */
export function levelCells(cells: Cells): Cells[] {
  return cells[0] * cells[1] === 1 ? [cells] : [cells, ...levelCells(coarserCells(cells))];
}

/** 1 if a child's far parent comes after its near one, `child >> 1`, and otherwise −1. */
export function sideOf(child: number): number {
  return 2 * (child & 1) - 1;
}

/** The rows whose cubics each level must have, finest first, and then those of the plane above them. */
export function rowsNeeded(levels: number, finest: Band): Band[] {
  const rows = [finest];
  for (let level = 0; level < levels; level++) {
    const { from, to } = rows[level];
    rows.push({ from: (from - 1) >> 1, to: (to >> 1) + 1 });
  }
  return rows;
}

/** The rows of moments that the windows of `rows` read, in a level of `count` rows. */
export function rowsInWindows({ from, to }: Band, count: number): Band {
  return { from: Math.max(0, from - 1), to: Math.min(count, to + 1) };
}
