// The moments of a block of cells. They are the normal equations of a cubic in each cell that holds points.
import { areaOf, type Block } from '../../tiled/block.js';
import type { Cells } from '../frame.js';
import { type Arena, Calls, ZEROS } from './arena.js';
import { CELL_RECORD, type Evidence } from './evidence.js';
import { cellOf, POINT, SUMS } from './levels.js';

export interface MomentGrid {
  readonly block: Block;
  /** For each cell, x fastest: where its moments are in the arena. */
  readonly places: Int32Array;
}

/** Points in order of their cells. Those of cell `c` are `[starts[c], starts[c + 1])`. */
export interface CellRuns {
  /** Where the first is in the arena. */
  readonly points: number;
  readonly starts: Int32Array;
}

export function emptyGrid(block: Block): MomentGrid {
  return { block, places: new Int32Array(areaOf(block)) };
}

/** A counting sort of the points in `block`, whose cells are `step` levels above `cells`. */
export function sortByCell(
  arena: Arena,
  evidence: Evidence,
  cells: Cells,
  block: Block,
  step: number,
): CellRuns {
  const [{ records, stride }, [nx, ny], { left, bottom, right, top }] = [evidence, cells, block];
  const outside = areaOf(block);
  const cellOfPoint = new Int32Array(records.length / stride);
  const starts = new Int32Array(outside + 3);
  for (let k = 0; k < cellOfPoint.length; k++) {
    const i = cellOf(records[k * stride], nx) >> step;
    const j = cellOf(records[k * stride + 1], ny) >> step;
    const inside = i >= left && i < right && j >= bottom && j < top;
    const cell = inside ? (j - bottom) * (right - left) + i - left : outside;
    cellOfPoint[k] = cell;
    starts[cell + 2]++;
  }
  for (let cell = 2; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  const points = arena.claim(POINT * cellOfPoint.length);
  const { numbers } = arena;
  for (let k = 0, from = 0; k < cellOfPoint.length; k++, from += stride) {
    const to = points + POINT * starts[cellOfPoint[k] + 1]++;
    numbers[to] = records[from];
    numbers[to + 1] = records[from + 1];
    numbers[to + 2] = records[from + 2];
    numbers[to + 3] = stride === POINT ? records[from + 3] : 1;
  }
  return { points, starts };
}

/** The moments of those cells of `block` that hold at least `least` points. */
export function sumRuns(
  arena: Arena,
  runs: CellRuns,
  block: Block,
  step: number,
  least: number = 1,
): MomentGrid {
  const [{ points, starts }, grid, sums] = [runs, emptyGrid(block), new Calls('sumPoints')];
  for (let j = block.bottom, cell = 0; j < block.top; j++) {
    for (let i = block.left; i < block.right; i++, cell++) {
      if (starts[cell + 1] - starts[cell] < least) continue;
      grid.places[cell] = arena.claim(SUMS);
      sums.add(grid.places[cell], points + POINT * starts[cell], points + POINT * starts[cell + 1], i, j);
    }
    arena.run(sums, 0.5 ** step);
  }
  return grid;
}

/** Adds those records of cells that lie in the grid. */
export function addCells(arena: Arena, grid: MomentGrid, records: Float64Array): MomentGrid {
  const { left, bottom, right, top } = grid.block;
  const start = arena.claim(records.length);
  const { numbers } = arena;
  numbers.set(records, start);
  for (let from = start; from < start + records.length; from += CELL_RECORD) {
    const i = numbers[from];
    const j = numbers[from + 1];
    if (i < left || i >= right || j < bottom || j >= top) continue;
    const cell = (j - bottom) * (right - left) + i - left;
    const earlier = grid.places[cell];
    if (earlier === ZEROS) grid.places[cell] = from + 2;
    else for (let k = 0; k < SUMS; k++) numbers[earlier + k] += numbers[from + 2 + k];
  }
  return grid;
}

/** The moments of `block`, one of a mesh of `cells`. */
export function momentsOf(arena: Arena, evidence: Evidence, cells: Cells, block: Block): MomentGrid {
  if (evidence.stride === CELL_RECORD) return addCells(arena, emptyGrid(block), evidence.records);
  return sumRuns(arena, sortByCell(arena, evidence, cells, block, 0), block, 0);
}

/** The cells that hold points, as records. */
export function cellRecords(arena: Arena, { block, places }: MomentGrid): Evidence {
  let filled = 0;
  for (let cell = 0; cell < places.length; cell++) if (places[cell] !== ZEROS) filled++;
  const start = arena.claim(CELL_RECORD * filled);
  const { numbers } = arena;
  for (let j = block.bottom, cell = 0, to = start; j < block.top; j++) {
    for (let i = block.left; i < block.right; i++, cell++) {
      if (places[cell] === ZEROS) continue;
      numbers[to] = i;
      numbers[to + 1] = j;
      numbers.copyWithin(to + 2, places[cell], places[cell] + SUMS);
      to += CELL_RECORD;
    }
  }
  return { records: numbers.slice(start, start + CELL_RECORD * filled), stride: CELL_RECORD };
}

/** The moments of `block`, on the level above `grid`. Cells outside `grid` count as empty. */
export function coarsen(arena: Arena, { block: finer, places }: MomentGrid, block: Block): MomentGrid {
  const { left, bottom, right, top } = finer;
  const placeOf = (i: number, j: number): number =>
    i < left || i >= right || j < bottom || j >= top
      ? ZEROS
      : places[(j - bottom) * (right - left) + i - left];
  const [grid, alongY, alongX] = [emptyGrid(block), new Calls('merge'), new Calls('merge')];
  const halves = arena.claim(2 * SUMS * (block.right - block.left));
  for (let j = block.bottom, cell = 0; j < block.top; j++) {
    for (let i = block.left, half = halves; i < block.right; i++, cell++) {
      const southWest = placeOf(2 * i, 2 * j);
      const northWest = placeOf(2 * i, 2 * j + 1);
      const southEast = placeOf(2 * i + 1, 2 * j);
      const northEast = placeOf(2 * i + 1, 2 * j + 1);
      const west = (southWest | northWest) === ZEROS ? ZEROS : half;
      const east = (southEast | northEast) === ZEROS ? ZEROS : half + SUMS;
      if ((west | east) === ZEROS) continue;
      if (west !== ZEROS) alongY.add(west, southWest, northWest);
      if (east !== ZEROS) alongY.add(east, southEast, northEast);
      grid.places[cell] = arena.claim(SUMS);
      alongX.add(grid.places[cell], west, east);
      half += 2 * SUMS;
    }
    arena.run(alongY);
    arena.run(alongX);
  }
  return grid;
}

/** Flags the cells of `own` that hold points, x fastest. */
export function writeCoverage({ block, places }: MomentGrid, own: Block, coverage: Uint8Array): void {
  for (let j = own.bottom, to = 0; j < own.top; j++) {
    const row = (j - block.bottom) * (block.right - block.left) - block.left;
    for (let i = own.left; i < own.right; i++) coverage[to++] = +(places[row + i] !== ZEROS);
  }
}
