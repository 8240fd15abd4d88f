// One level of the descent. A cell's cubic c minimises
//
//   Σ ω w² (z − c(u, v))²  +  (c − prior)ᵀ R (c − prior)
//
// over the points of its 3 × 3 window, where ω is 1 in the cell and `NEIGHBOUR_WEIGHT` less for each step away.
// The prior blends the four nearest cubics of the level above, and R is the ridge of rules.ts.
import { areaOf, type Block, cellsOf } from '../../tiled/block.js';
import { type Arena, Calls, ZEROS } from './arena.js';
import { CUBIC, SUMS, sideOf } from './levels.js';
import type { MomentGrid } from './moments.js';
import type { Ridge } from './rules.js';

/** The cubics of a block, x fastest, from the place `start` in an arena. */
export interface CubicGrid {
  readonly block: Block;
  readonly start: number;
}

function claimGrid(arena: Arena, block: Block): CubicGrid {
  // The extension reads past the last row, for numbers that it then drops.
  return { block, start: arena.claim(CUBIC * (areaOf(block) + cellsOf(block)[0] + 1)) };
}

export function cubicPlace({ block, start }: CubicGrid, i: number, j: number): number {
  return start + CUBIC * ((j - block.bottom) * (block.right - block.left) + i - block.left);
}

/** Eases a cubic that has left the range of the heights towards a constant near it. */
export function bound(cubics: Float64Array, at: number, { lowest, highest, margin }: Ridge): void {
  const height = cubics[at];
  if (height >= lowest && height <= highest) return;
  const limit = height < lowest ? lowest : highest;
  const kept = 1 / Math.sqrt(1 + ((height - limit) / margin) ** 2);
  cubics[at] = limit + kept * (height - limit);
  // The slope of the easing curve.
  for (let k = 1; k < CUBIC; k++) cubics[at + k] *= kept * kept * kept;
}

/**
 * The cubics of `block`. One with an empty window is bounded, and so is each in `bounded`: outside the domain,
 * even a plane leaves the range of its data.
 */
export function descend(
  arena: Arena,
  parents: CubicGrid,
  moments: MomentGrid,
  block: Block,
  ridge: Ridge,
  bounded?: Block,
): CubicGrid {
  const grid = claimGrid(arena, block);
  const rows = new Rows(arena, grid, ridge);
  for (let j = block.bottom; j < block.top; j++) {
    rows.inherit(parents, j);
    rows.correct(moments, j, bounded && j >= bounded.bottom && j < bounded.top ? bounded : undefined);
  }
  return grid;
}

/**
 * A copy of a coarse level's cubics, bounded as the `finer` levels would bound what they inherit. Where those have
 * no tile this level stands in for them, and would otherwise meet their tiles in a step.
 */
export function boundAsFiner(
  arena: Arena,
  cubics: CubicGrid,
  moments: MomentGrid,
  finer: readonly Ridge[],
  bounded: Block,
): CubicGrid {
  if (finer.length === 0) return cubics;
  const { block } = cubics;
  const copy = claimGrid(arena, block);
  const { numbers } = arena;
  numbers.copyWithin(copy.start, cubics.start, cubics.start + CUBIC * areaOf(block));
  const { lowest, highest } = finer[0];
  for (let j = block.bottom, at = copy.start; j < block.top; j++) {
    for (let i = block.left; i < block.right; i++, at += CUBIC) {
      if (numbers[at] >= lowest && numbers[at] <= highest) continue;
      const isInside = i >= bounded.left && i < bounded.right && j >= bounded.bottom && j < bounded.top;
      if (!isInside && !hasEmptyWindow(moments, i, j)) continue;
      for (let level = finer.length - 1; level >= 0; level--) bound(numbers, at, finer[level]);
    }
  }
  return copy;
}

function hasEmptyWindow({ block, places }: MomentGrid, i: number, j: number): boolean {
  const width = block.right - block.left;
  const centre = (j - block.bottom) * width + i - block.left;
  return [centre - width, centre, centre + width].every(
    (at) => (places[at - 1] | places[at] | places[at + 1]) === ZEROS,
  );
}

/** Fits one row of cells at a time. Its scratch space stays in the cache. */
class Rows {
  readonly #arena: Arena;
  readonly #grid: CubicGrid;
  readonly #ridge: Ridge;
  readonly #blends: Calls = new Calls('blend');
  readonly #widenings: Calls = new Calls('widen');
  readonly #corrections: Calls = new Calls('correct');
  /** The parents blended along y; then the moments widened along y, followed by the whole windows. */
  readonly #scratch: number;
  /** Where each column of the windows is, from one left of the row. */
  readonly #columns: Int32Array;

  constructor(arena: Arena, grid: CubicGrid, ridge: Ridge) {
    this.#arena = arena;
    this.#grid = grid;
    this.#ridge = ridge;
    this.#columns = new Int32Array(cellsOf(grid.block)[0] + 2);
    this.#scratch = arena.claim(2 * SUMS * this.#columns.length);
  }

  /** Writes the priors of row `j`. */
  inherit(parents: CubicGrid, j: number): void {
    const [arena, blends, scratch] = [this.#arena, this.#blends, this.#scratch];
    const { left, right } = this.#grid.block;
    const first = parents.block.left;
    const near = cubicPlace(parents, first, j >> 1);
    const far = cubicPlace(parents, first, (j >> 1) + sideOf(j));
    for (let at = 0; at < CUBIC * (parents.block.right - first); at += CUBIC) {
      blends.add(scratch + at, near + at, far + at, sideOf(j));
    }
    arena.run(blends, this.#ridge.productRule);
    for (let i = left, cubic = cubicPlace(this.#grid, left, j); i < right; i++, cubic += CUBIC) {
      const parent = scratch + CUBIC * ((i >> 1) - first);
      blends.add(cubic, parent, parent + CUBIC * sideOf(i), sideOf(i));
    }
    arena.run(blends, this.#ridge.productRule);
  }

  /** Corrects them by their windows. */
  correct(moments: MomentGrid, j: number, bounded: Block | undefined): void {
    const [arena, ridge, columns] = [this.#arena, this.#ridge, this.#columns];
    const [widenings, corrections] = [this.#widenings, this.#corrections];
    const { left, right } = this.#grid.block;
    const cubics = cubicPlace(this.#grid, left, j);
    let free = this.#widenAlongY(moments, j);
    for (let k = 0; k < right - left; k++) {
      if ((columns[k] | columns[k + 1] | columns[k + 2]) === ZEROS) continue;
      widenings.add(free, columns[k], columns[k + 1], columns[k + 2]);
      corrections.add(cubics + CUBIC * k, cubics + CUBIC * k, free);
      free += SUMS;
    }
    arena.run(widenings);
    arena.run(corrections, ridge.stiffness, ridge.perHeight);
    const [from, to] = bounded ? [bounded.left - left, bounded.right - left] : [0, 0];
    for (let k = 0; k < right - left; k++) {
      if ((k >= from && k < to) || (columns[k] | columns[k + 1] | columns[k + 2]) === ZEROS) {
        bound(arena.numbers, cubics + CUBIC * k, ridge);
      }
    }
  }

  /** Fills `#columns`, and returns where the scratch space is free. */
  #widenAlongY({ block, places }: MomentGrid, j: number): number {
    const [columns, widenings, width] = [this.#columns, this.#widenings, block.right - block.left];
    let free = this.#scratch;
    let cell = (j - block.bottom) * width + this.#grid.block.left - 1 - block.left;
    for (let k = 0; k < columns.length; k++, cell++) {
      columns[k] = ZEROS;
      if ((places[cell - width] | places[cell] | places[cell + width]) === ZEROS) continue;
      widenings.add(free, places[cell - width], places[cell], places[cell + width]);
      columns[k] = free;
      free += SUMS;
    }
    this.#arena.run(widenings);
    return free;
  }
}
