// The finest mesh worth trying: the first that sets the points apart, if memory allows.
import type { Smoothness } from '../../triangular/mesh.js';
import { nodeLength } from '../../triangular/nodes.js';
import { type Cells, type Domain, MAX_CELLS_PER_SIDE } from '../frame.js';
import type { PointColumns } from '../points.js';
import { cellOf, placementOf, SUMS } from './levels.js';
import { pointsWhere, type Sample } from './sample.js';

/** What the spline and its moments may take together, when the cells are chosen from the data. */
export const MEMORY_BUDGET: number = 800 * 2 ** 20;

/** Random points are set apart by 3 cells each, and ship tracks by more. */
const CELLS_PER_POINT: readonly number[] = [0.75, 3];
const MOST_CELLS_PER_POINT: number = 12;

/** Points count as set apart when they fill this many cells each. */
const APART: number = 0.7;

/** Patches with fewer points have missed the data. */
const FEWEST_IN_PATCHES: number = 1024;

/** What the resolution depends on. */
export interface Layout {
  readonly sample: Sample;
  /** The number of points that the sample was drawn from. */
  readonly count: number;
  readonly domain: Domain;
  readonly smoothness: Smoothness;
}

/** The finest cells to try, with `ratio` times as many along x as along y. */
export function finestCells({ sample, count, domain, smoothness }: Layout, ratio: number): Cells {
  const patches =
    sample.share < 1 ? pointsWhere(sample, (i) => sample.remoteness[i] <= sample.share) : sample;
  const points = patches.x.length < FEWEST_IN_PATCHES ? sample : patches;
  const cellBytes = 8 * (nodeLength(smoothness) + 1);
  const most = MEMORY_BUDGET / cellBytes;
  const filledOf = (cells: number): number =>
    Math.min(cells, count * filledPerPoint(points, domain, cellsInRatio(cells, ratio)));
  const isApart = (cells: number): boolean => cells >= most || filledOf(cells) >= APART * count;
  let cells = Math.min(
    most,
    count * (CELLS_PER_POINT.find((share) => isApart(share * count)) ?? MOST_CELLS_PER_POINT),
  );

  // Along a track, each level fills half as many cells as the one below.
  const bytesWith = (filled: number): number =>
    cells * cellBytes + 8 * SUMS * (filled + Math.min(filled, cells / 3));
  while (bytesWith(count) > MEMORY_BUDGET && bytesWith(filledOf(cells)) > MEMORY_BUDGET) cells *= 0.9;
  return cellsInRatio(cells, ratio);
}

function filledPerPoint({ x, y }: PointColumns, domain: Domain, cells: Cells): number {
  const { left, bottom, perX, perY } = placementOf({ domain, cells });
  const [nx, ny] = cells;
  const bits = new Int32Array(((nx * ny) >> 5) + 1);
  let filled = 0;
  for (let k = 0; k < x.length; k++) {
    const cell = cellOf((y[k] - bottom) * perY, ny) * nx + cellOf((x[k] - left) * perX, nx);
    filled += (~bits[cell >> 5] >>> cell) & 1;
    bits[cell >> 5] |= 1 << cell;
  }
  return filled / Math.max(x.length, 1);
}

/** About `count` cells, with `ratio` times as many along x as along y. */
export function cellsInRatio(count: number, ratio: number): Cells {
  const most = Math.min(count, MAX_CELLS_PER_SIDE);
  const along = (share: number): number => Math.round(Math.min(Math.max(Math.sqrt(count * share), 1), most));
  return [along(ratio), along(1 / ratio)];
}
