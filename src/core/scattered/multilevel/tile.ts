// The work of one tile, on the way up and on the way down.
import { areaOf, type Block, cellsOf, coarserBlock, padded } from '../../tiled/block.js';
import { type Patch, patchOf } from '../../tiled/patch.js';
import { extendBand } from '../../triangular/extension.js';
import { nodeLength } from '../../triangular/nodes.js';
import type { Cells } from '../frame.js';
import { type Arena, Calls, type CpuKernels } from './arena.js';
import { boundAsFiner, type CubicGrid, cubicPlace, descend } from './descent.js';
import { CELL_RECORD, type Evidence } from './evidence.js';
import { CUBIC } from './levels.js';
import { addCells, cellRecords, coarsen, momentsOf, sortByCell, sumRuns, writeCoverage } from './moments.js';
import { type Ridge, rangeOf, type Totals } from './rules.js';
import { cubicBlock, momentBlock, ownBlock, type TilePlace } from './tiling.js';

/** What all the tiles of a tier share on the way down. */
export interface DescentPlan {
  /** The cells of level 0. */
  readonly cells: Cells;
  readonly supersmooth: boolean;
  /** The ridge of every level, finest first. */
  readonly ridges: readonly Ridge[];
  readonly totals: Totals;
  /** The height that all others are measured from. */
  readonly reference: number;
  /** A tiled spline keeps every level, in float32. A dense one keeps level 0. */
  readonly isTiled: boolean;
}

export interface TileInput {
  readonly place: TilePlace;
  readonly evidence: Evidence;
}

export interface DescentInput extends TileInput {
  readonly plan: DescentPlan;
  /** The cubics of `cubicBlock(place, place.tier.depth)`. */
  readonly parents: Float64Array;
  /** The blocks of the tile's finest cubics that the tiles below it start from. */
  readonly bequests: readonly Block[];
}

export interface FittedTile {
  /** One for each level that is kept, finest first. */
  readonly patches: readonly Patch[];
  /** The cubics of each of `bequests`, one block after another. */
  readonly cubics: Float64Array;
  readonly kernels: CpuKernels;
}

/** How many of a tile's levels go into the spline. */
export function keptLevels({ place: { tier }, plan }: Pick<DescentInput, 'place' | 'plan'>): number {
  return plan.isTiled ? tier.depth : +(tier.level === 0);
}

/** The cells of a level whose centres lie in the domain. */
export function innerBlock({ cells }: DescentPlan, level: number): Block {
  const [right, top] = cells.map((count) => Math.round(count / 2 ** level));
  return { left: 0, bottom: 0, right, top };
}

/** The points of a tile and its margin as moments, added to those of `earlier` ones. */
export function condenseTile(arena: Arena, { place, evidence }: TileInput, earlier: Float64Array): Evidence {
  const grid = momentsOf(arena, evidence, place.tier.cells, momentBlock(place, 0));
  return cellRecords(arena, addCells(arena, grid, earlier));
}

/** The moments of the tile's own cells on the finest level of the tier above. */
export function raiseTile(arena: Arena, { place, evidence }: TileInput): Evidence {
  const { cells, depth } = place.tier;
  if (evidence.stride !== CELL_RECORD) {
    const block = ownBlock(place, depth);
    return cellRecords(arena, sumRuns(arena, sortByCell(arena, evidence, cells, block, depth), block, depth));
  }
  let grid = momentsOf(arena, evidence, cells, ownBlock(place));
  for (let step = 0; step < depth; step++) grid = coarsen(arena, grid, coarserBlock(grid.block));
  return cellRecords(arena, grid);
}

/** Descends through the levels of one tile. */
export function fitTile(arena: Arena, input: DescentInput): FittedTile {
  const { place, plan, evidence, parents, bequests } = input;
  const { tier } = place;
  const pyramid = [momentsOf(arena, evidence, tier.cells, momentBlock(place, 0))];
  for (let step = 1; step < tier.depth; step++) {
    pyramid.push(coarsen(arena, pyramid[step - 1], momentBlock(place, step)));
  }
  let cubics: CubicGrid = { block: cubicBlock(place, tier.depth), start: arena.claim(parents.length) };
  arena.numbers.set(parents, cubics.start);
  const patches: Patch[] = [];
  for (let step = tier.depth - 1; step >= 0; step--) {
    const level = tier.level + step;
    const [inner, block] = [innerBlock(plan, level), cubicBlock(place, step)];
    cubics = descend(
      arena,
      cubics,
      pyramid[step],
      block,
      plan.ridges[level],
      level === 0 ? inner : undefined,
    );
    if (step >= keptLevels(input)) continue;
    const kept = boundAsFiner(arena, cubics, pyramid[step], plan.ridges.slice(0, level), inner);
    const patch = (tier.border === 1 ? cubicPatch : sexticPatch)(arena, kept, plan);
    writeCoverage(pyramid[step], ownBlock(place, step), patch.coverage);
    patches.unshift(patch);
  }
  return { patches, cubics: copyBlocks(arena, cubics, bequests), kernels: arena.kernels };
}

function cubicPatch(arena: Arena, cubics: CubicGrid, { reference, totals, isTiled }: DescentPlan): Patch {
  const own = padded(cubics.block, -1);
  const [width, height] = cellsOf(own);
  const [length, rowLength] = [nodeLength(1) * (width + 1), CUBIC * (width + 2)];
  const [row, extensions] = [arena.claim(length), new Calls('extend')];
  const { numbers } = arena;
  const patch = patchOf([width, height], 1, isTiled ? 4 : 8);
  // Float32 keeps the most digits of heights that are measured from one nearby.
  const [offset, scale] = isTiled
    ? [numbers[cubicPlace(cubics, own.left, own.bottom)], rangeOf(totals)]
    : [-reference, 1];
  patch.units.set([reference + offset, scale]);
  for (let j = 0; j <= height; j++) {
    for (let i = 0, below = cubics.start + j * rowLength; i <= width; i++, below += CUBIC) {
      extensions.add(row + 5 * i, below, below + rowLength, below + 2 * rowLength);
    }
    arena.run(extensions);
    // These tilts belong to edges beyond the patch.
    numbers[row + length - 2] = 0;
    for (let at = row; j === height && at < row + length; at += 5) numbers[at + 4] = 0;
    for (let at = row; at < row + length; at += 5) numbers[at] -= offset;
    for (let at = row, perScale = 1 / scale; isTiled && at < row + length; at++) numbers[at] *= perScale;
    patch.nodes.set(numbers.subarray(row, row + length), j * length);
  }
  return patch;
}

function sexticPatch({ numbers }: Arena, cubics: CubicGrid, { reference, supersmooth }: DescentPlan): Patch {
  const cells = cellsOf(padded(cubics.block, -2));
  const patch = patchOf(cells, 2, 8);
  const extension = { cells, smoothness: 2, supersmooth, fits: 'cubics' } as const;
  extendBand(extension, numbers.subarray(cubics.start), 0, cells[1], patch.nodes as Float64Array);
  patch.units.set([reference, 1]);
  return patch;
}

function copyBlocks({ numbers }: Arena, cubics: CubicGrid, blocks: readonly Block[]): Float64Array {
  const copy = new Float64Array(blocks.reduce((length, block) => length + CUBIC * areaOf(block), 0));
  let to = 0;
  for (const { left, bottom, right, top } of blocks) {
    for (let j = bottom; j < top; j++, to += CUBIC * (right - left)) {
      copy.set(numbers.subarray(cubicPlace(cubics, left, j), cubicPlace(cubics, right, j)), to);
    }
  }
  return copy;
}
