// The finest mesh worth trying: the first that sets the points apart, if memory allows.
import type { Steps } from '../../steps.js';
import type { Smoothness } from '../../triangular/mesh.js';
import { nodeLength } from '../../triangular/nodes.js';
import { type Cells, type Domain, MAX_CELLS_PER_SIDE } from '../frame.js';
import type { PointColumns } from '../points.js';
import { cellOf, placementOf, SUMS } from './levels.js';
import { pointsWhere, type Sample } from './sample.js';

/** What the spline and its moments may take together, when the cells are chosen from the data. */
export const MEMORY_BUDGET: number = 800 * 2 ** 20;

/** Random points are set apart by 3 cells each, and ship tracks by more. */
const CELLS_PER_POINT: number = 3;
const CELLS_PER_TRACK_POINT: number = 12;

/** Fewer cells than this would show in the shading. */
export const FEWEST_CELLS: number = 2 ** 12;

/** Small sites in a large domain may have this many cells, until they fill one for every few points. */
const MOST_CELLS_FOR_SITES: number = 2 ** 22;
const POINTS_PER_SITE_CELL: number = 4;

/** Points count as set apart when they fill this many cells each. */
const APART: number = 0.75;

/** Patches with fewer points have missed the data. */
const FEWEST_IN_PATCHES: number = 1024;

const PARTS: number = 256;
const MOST_CROWDED_PARTS: number = 32;

/** What the resolution depends on. */
export interface Layout {
  readonly sample: Sample;
  /** The number of points that the sample was drawn from. */
  readonly count: number;
  readonly domain: Domain;
  readonly smoothness: Smoothness;
}

/** The finest cells to try, with `ratio` times as many along x as along y. */
export function* finestCells({ sample, count, domain, smoothness }: Layout, ratio: number): Steps<Cells> {
  const patches =
    sample.share < 1 ? pointsWhere(sample, (i) => sample.remoteness[i] <= sample.share) : sample;
  const points = patches.x.length < FEWEST_IN_PATCHES ? sample : patches;
  const cellBytes = 8 * (nodeLength(smoothness) + 1);
  const most = MEMORY_BUDGET / cellBytes;
  function* filledOf(cells: number): Steps<number> {
    yield { stage: 'choose', fraction: 0 };
    return Math.min(cells, count * filledPerPoint(points, domain, cellsInRatio(cells, ratio)));
  }
  let cells = Math.max(CELLS_PER_POINT * count, FEWEST_CELLS);
  if (cells < most && (yield* filledOf(cells)) < APART * count) {
    cells = yield* cellsForSites(Math.max(CELLS_PER_TRACK_POINT * count, cells), count, filledOf);
  }
  cells = Math.min(cells, most);

  // Along a track, each level fills half as many cells as the one below.
  const exceeds = (filled: number): boolean =>
    cells * cellBytes + 8 * SUMS * (filled + Math.min(filled, cells / 3)) > MEMORY_BUDGET;
  while (exceeds(count) && exceeds(yield* filledOf(cells))) cells *= 0.9;
  return cellsInRatio(cells, ratio);
}

/** More than `cells`, if the points crowd into sites. Unlike tracks, those fill cells in proportion to area. */
function* cellsForSites(
  cells: number,
  count: number,
  filledOf: (cells: number) => Steps<number>,
): Steps<number> {
  const wanted = count / POINTS_PER_SITE_CELL;
  const filled = cells < MOST_CELLS_FOR_SITES ? yield* filledOf(cells) : Infinity;
  if (filled >= wanted) return cells;
  const more = Math.min(MOST_CELLS_FOR_SITES, (cells * wanted) / filled);
  return (yield* filledOf(more)) / filled > (more / cells) ** (2 / 3) ? more : cells;
}

/** A warning if many positions crowd into so little of the domain that no mesh of it can resolve them. */
export function crowdingWarnings(sample: Sample, domain: Domain): string[] {
  const filled = filledPerPoint(sample, domain, [PARTS, PARTS]) * sample.x.length;
  if (filled === 0 || filled > Math.min(MOST_CROWDED_PARTS, sample.positions / 16)) return [];
  return [
    `the points lie in only ${Math.round(filled)} of ${PARTS} × ${PARTS} parts of the domain, and get few of the cells; ` +
      'for more detail, fit each site with a domain of its own',
  ];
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
