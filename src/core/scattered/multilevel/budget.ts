import type { Smoothness } from '../../triangular/mesh.js';
import { nodeLength } from '../../triangular/nodes.js';
import { type Cells, type Domain, MAX_CELLS_PER_SIDE } from '../frame.js';
import { SUMS } from './levels.js';

/** What the spline and its moments may take together, when the cells are chosen from the data. */
export const MEMORY_BUDGET: number = 800 * 2 ** 20;

/** Ship tracks and contours gain from this many cells a point. Each level above has a quarter: 48, 12, 3, … */
const MOST_CELLS_PER_POINT: number = 192;

/** The most cells that the budget allows. At worst, every point has a cell of its own on every level. */
export function mostCells(points: number, smoothness: Smoothness): number {
  const bytes = (cells: number): number => {
    let filled = 0;
    for (let level = cells; level >= 1; level /= 4) filled += Math.min(level, points);
    return 8 * (cells * (nodeLength(smoothness) + 1) + filled * SUMS);
  };
  let cells = MOST_CELLS_PER_POINT * points;
  while (bytes(cells) > MEMORY_BUDGET) cells *= 0.97;
  return cells;
}

/** About `count` cells, with `ratio` times as many along x as along y. */
export function cellsInRatio(count: number, ratio: number): Cells {
  const most = Math.min(count, MAX_CELLS_PER_SIDE);
  const along = (share: number): number => Math.round(Math.min(Math.max(Math.sqrt(count * share), 1), most));
  return [along(ratio), along(1 / ratio)];
}

/** The width of a domain over its height. */
export function aspectOf({ x, y }: Domain): number {
  return (x[1] - x[0]) / (y[1] - y[0]);
}
