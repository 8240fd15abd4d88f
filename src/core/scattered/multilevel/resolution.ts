// The finest mesh worth trying: the first that sets the points apart, within the limits of the fit.
import type { Steps } from '../../steps.js';
import { type Cells, type Domain, MAX_CELLS_PER_SIDE, MAX_TILED_SIDE } from '../frame.js';
import { cellsInRatio, occupied } from './occupancy.js';
import { pointsWhere, type Sample } from './sample.js';

/** Random points are set apart by 3 cells each, and ship tracks by more. */
const CELLS_PER_POINT: number = 3;
const CELLS_PER_TRACK_POINT: number = 12;

/** Fewer cells than this would show in the shading. */
export const FEWEST_CELLS: number = 2 ** 12;

/** Points count as set apart when they fill this many cells each. */
const APART: number = 0.75;

/** Patches with fewer points have missed the data. */
const FEWEST_IN_PATCHES: number = 1024;

/** Sites fill this share of the cells in the squares of this side that they touch. A track fills a sixteenth. */
const SITE_SQUARE: number = 16;
const SITE_FILLING: number = 1 / 8;

/** The tiles that hold sites may have this many cells for each point, or in all. */
const TILE_CELLS_PER_POINT: number = 48;
const FEW_TILE_CELLS: number = 2 ** 22;

/** A dense spline pays for the ground between sites, so it gives them no more cells than this. */
const DENSE_CELLS_FOR_SITES: number = 2 ** 22;
/** It has then failed them, if each filled cell has more points than this. */
const POINTS_PER_SITE_CELL: number = 4;

/** A part of the domain is crowded if a survey that is thinned this many times still has points there. */
const PARTS: number = 256;
const POINTS_PER_PART: number = 16;

/** What the resolution depends on. */
export interface Layout {
  readonly sample: Sample;
  /** The number of points that the sample was drawn from. */
  readonly count: number;
  readonly domain: Domain;
  readonly tileSide: number;
  /** The most cells, if the result must be dense. */
  readonly denseCells?: number;
  /** Cells need not be narrower than this, in the units of x and y. */
  readonly finestCell?: number;
}

export interface Resolution {
  readonly cells: Cells;
  /** What is lost because the result must be dense. */
  readonly shortfall?: string;
  /** Whether whole sites lie within a few cells, so that no test on these cells can tell what finer ones would gain. */
  readonly isBlind?: boolean;
}

/** The finest cells to try, with `ratio` times as many along x as along y. */
export function* finestCells(layout: Layout, ratio: number): Steps<Resolution> {
  const { count, denseCells = Infinity } = layout;
  const census = new Census(layout, ratio);
  const useful = usefulCells(layout, ratio);
  let even = Math.max(CELLS_PER_POINT * count, FEWEST_CELLS);
  if (even < useful && (yield* census.filled(even)) < APART * count) {
    even = Math.max(CELLS_PER_TRACK_POINT * count, even);
  }
  even = Math.min(even, useful);
  const wanted = yield* cellsForSites(layout, census, even, useful);
  if (denseCells === Infinity) return { cells: cellsInRatio(wanted, ratio) };

  const dense = (cells: number): Cells => cellsInRatio(cells, ratio, MAX_CELLS_PER_SIDE);
  if (even > denseCells) {
    const [supported, capped] = [cellsInRatio(wanted, ratio), dense(denseCells)].map((each) =>
      each.join(' × '),
    );
    const shortfall = `the points support ${supported} cells, but memory caps a dense spline at ${capped}`;
    return { cells: dense(denseCells), shortfall };
  }
  const allowed = Math.min(wanted, Math.max(even, DENSE_CELLS_FOR_SITES), denseCells);
  if (allowed === wanted) return { cells: dense(wanted) };
  const filled = yield* census.filled(allowed);
  if (filled >= count / POINTS_PER_SITE_CELL) return { cells: dense(allowed) };
  const helps = filled > 2 * (yield* census.filled(even));
  return { cells: dense(helps ? allowed : even), isBlind: true, shortfall: crowding(layout) };
}

/** Says so if the survey is nothing but sites, rather than a sparse one with a crowded spot. */
function crowding({ sample, domain }: Layout): string | undefined {
  const thinned = pointsWhere(sample, (i) => sample.chance[i] <= sample.share / POINTS_PER_PART);
  const [parts, crowded] = [sample, thinned].map((points) => occupied(points, domain, [PARTS, PARTS]));
  if (crowded < parts / 2) return undefined;
  return `the points lie in only ${parts} of ${PARTS} × ${PARTS} parts of the domain, and get few of the cells`;
}

/** The most cells that are of any use. */
function usefulCells({ domain: { x, y }, finestCell = 0 }: Layout, ratio: number): number {
  const [across, up] = [x, y].map(([min, max]) => Math.min((max - min) / finestCell, MAX_TILED_SIDE));
  const most = MAX_TILED_SIDE ** 2 / Math.max(ratio, 1 / ratio);
  return Math.min(Math.max(across ** 2 / ratio, up ** 2 * ratio, FEWEST_CELLS), most);
}

/** More than `cells`, if the points crowd into sites, as far as the tiles that hold those are affordable. */
function* cellsForSites(layout: Layout, census: Census, cells: number, useful: number): Steps<number> {
  const { count, tileSide, sample } = layout;
  const affordable = Math.max(TILE_CELLS_PER_POINT * count, FEW_TILE_CELLS);
  let best = cells;
  if (cells === CELLS_PER_POINT * count || sample.x.length === 0) return best;
  for (let filled = yield* census.filled(cells); filled < APART * count && cells < useful; ) {
    // No smaller step could set the points apart.
    cells = Math.min(cells * Math.max(count / filled, 2), useful);
    if (census.tiles(cells) * tileSide ** 2 > affordable) break;
    filled = yield* census.filled(cells);
    if (filled >= SITE_FILLING * SITE_SQUARE ** 2 * (yield* census.filled(cells, SITE_SQUARE))) best = cells;
  }
  return best;
}

/** Estimates from the sample how many cells all the points would fill. */
class Census {
  readonly #layout: Layout;
  readonly #ratio: number;
  readonly #dense: Pick<Sample, 'x' | 'y'>;

  constructor(layout: Layout, ratio: number) {
    const { sample } = layout;
    const patches =
      sample.share < 1 ? pointsWhere(sample, (i) => sample.remoteness[i] <= sample.share) : sample;
    this.#layout = layout;
    this.#ratio = ratio;
    this.#dense = patches.x.length < FEWEST_IN_PATCHES ? sample : patches;
  }

  /** The squares of `side` × `side` that hold points, among about `cells`. */
  *filled(cells: number, side: number = 1): Steps<number> {
    yield { stage: 'choose', fraction: 0 };
    const { count, domain } = this.#layout;
    const seen = occupied(this.#dense, domain, cellsInRatio(cells, this.#ratio), side);
    return Math.min(cells, (count * seen) / Math.max(this.#dense.x.length, 1));
  }

  /** A tile can be larger than a patch, but seldom hides from the even part. */
  tiles(cells: number): number {
    const { sample, domain, tileSide } = this.#layout;
    return occupied(sample, domain, cellsInRatio(cells, this.#ratio), tileSide);
  }
}
