// How a fit is cut into tiles. The levels are grouped into *tiers* of `depth` levels, and each tier is cut into
// tiles of `side` × `side` of its finest cells. The top tier is the first that one tile covers, and has all the
// levels that are left.
//
//   tier 1   levels 3 4 5   |               one tile                |    ↑ moments of level 3
//   tier 0   levels 0 1 2   |    |    |    |    |    |    |    |    |    ↓ cubics of level 3
//
// A tile needs cubics `border` cells beyond it on each level, and their windows reach one cell farther. So it is
// a pure function of the evidence within its margin and the cubics above it, with the numbers of an untiled fit.
import { type Block, cellsAtLevel, coarserBlock, levelCount, padded, tileBlock } from '../../tiled/block.js';
import type { Smoothness } from '../../triangular/mesh.js';
import { nodeLength } from '../../triangular/nodes.js';
import type { Cells } from '../frame.js';
import { SUMS } from './levels.js';

/** One tier. */
export interface Tier {
  /** Its finest level, and the cells of that. */
  readonly level: number;
  readonly cells: Cells;
  readonly depth: number;
  readonly side: number;
  /** The cells beyond a tile that need a cubic, which is the smoothness of the spline. */
  readonly border: Smoothness;
  /** The finest cells beyond a tile whose evidence it needs. */
  readonly margin: number;
  readonly isTop: boolean;
}

export interface TilePlace {
  readonly tier: Tier;
  readonly column: number;
  readonly row: number;
}

/** Deeper tiers would store fewer moments, but sum more points twice, in wider margins. */
const MOST_DEPTH: number = 3;

/** Up to this many points, smaller tiles share the work more evenly, and follow the data more closely. */
const FEW_POINTS: number = 2 ** 22;

function depthFor(side: number): number {
  return Math.min(Math.max(Math.log2(side) - 2, 1), MOST_DEPTH);
}

function marginFor(side: number, border: Smoothness): number {
  return (border + 1) << (depthFor(side) - 1);
}

/** The side of a tile for `count` points, where no float32 array of a tile may exceed `mostBytes`. */
export function tileSide(count: number, smoothness: Smoothness, mostBytes: number = Infinity): number {
  const numbersOf = (side: number): number =>
    Math.max(
      (SUMS + 1) * (side + 2 * marginFor(side, smoothness)) ** 2,
      nodeLength(smoothness) * (side + 1) ** 2,
    );
  let side = smoothness === 2 ? 64 : count > FEW_POINTS ? 256 : 128;
  while (side > 8 && 4 * numbersOf(side) > mostBytes) side /= 2;
  return side;
}

/** The tiers above a mesh, finest first. */
export function tiersOf(finest: Cells, side: number, border: Smoothness): Tier[] {
  const [depth, margin] = [depthFor(side), marginFor(side, border)];
  const tiers: Tier[] = [];
  for (let level = 0; !tiers.at(-1)?.isTop; level += depth) {
    const cells = cellsAtLevel(finest, level);
    const isTop = Math.max(...cells) <= side;
    tiers.push({ level, cells, depth: isTop ? levelCount(cells) : depth, side, border, margin, isTop });
  }
  return tiers;
}

/** The cells that a tile owns, `step` levels above the finest of its tier. */
export function ownBlock({ tier, column, row }: TilePlace, step: number = 0): Block {
  return coarserBlock(tileBlock(tier.cells, tier.side, column, row), step);
}

/** The cells that get a cubic. At a step of `tier.depth`, they are those that the tile starts from. */
export function cubicBlock(place: TilePlace, step: number): Block {
  return padded(ownBlock(place, step), place.tier.border);
}

/** The cells whose moments are needed, for windows or for the level above. */
export function momentBlock(place: TilePlace, step: number): Block {
  const { border, margin, isTop } = place.tier;
  return padded(ownBlock(place, step), isTop ? border + 1 : margin >> step);
}
