// A tile's evidence in the float32 form that shaders/multilevel/sum.wgsl reads.
import { areaOf, cellsAtLevel, cellsOf } from '../../tiled/block.js';
import type { Cells } from '../frame.js';
import { type Arena, type CpuKernels, ZEROS } from './arena.js';
import { CELL_RECORD } from './evidence.js';
import { HEIGHTS, POINT, SQUARES, SUMS } from './levels.js';
import { type CellRuns, type MomentGrid, momentsOf, sortByCell, sumRuns } from './moments.js';
import { rangeOf } from './rules.js';
import { type DescentInput, keptLevels } from './tile.js';
import { momentBlock, ownBlock } from './tiling.js';

/** The points that one invocation may sum. A more crowded cell goes up as moments. */
const MOST_POINTS_PER_CELL: number = 64;
/** The numbers of a cell's moments and their reference height. */
const PACKED: number = SUMS + 1;
/** Marks the start of a cell that has moments rather than points. */
const SUMMED: number = 2 ** 31;

export type PackingInput = Pick<DescentInput, 'place' | 'plan' | 'evidence'>;

export interface PackedTile {
  /** For each cell of the tile's finest moments, and one more: its first vector of four in `vectors`. */
  readonly starts: Uint32Array;
  /** Points, measured from the corner of their cell, or moments. Heights are in their range. */
  readonly vectors: Float32Array;
  /** For each level that is kept, and each cell that the tile owns: 1 if it holds points. */
  readonly coverage: Uint8Array[];
  readonly kernels: CpuKernels;
}

export function packTile(arena: Arena, input: PackingInput): PackedTile {
  const [{ place, evidence }, unit] = [input, rangeOf(input.plan.totals)];
  const [block, own, { cells }] = [momentBlock(place, 0), ownBlock(place), place.tier];
  let runs: CellRuns = { points: 0, starts: new Int32Array(areaOf(block) + 1) };
  let grid: MomentGrid;
  if (evidence.stride === CELL_RECORD) grid = momentsOf(arena, evidence, cells, block);
  else {
    runs = sortByCell(arena, evidence, cells, block, 0);
    grid = sumRuns(arena, runs, block, 0, MOST_POINTS_PER_CELL + 1);
  }
  const { numbers } = arena;
  const starts = new Uint32Array(areaOf(block) + 1);
  const vectors = new Float32Array(
    Math.ceil(evidence.records.length / evidence.stride) * (evidence.stride === CELL_RECORD ? PACKED : POINT),
  );
  const coverage = new Uint8Array(areaOf(own));
  let to = 0;
  for (let j = block.bottom, cell = 0, flag = 0; j < block.top; j++) {
    for (let i = block.left; i < block.right; i++, cell++) {
      const start = to;
      const isSummed = grid.places[cell] !== ZEROS;
      starts[cell] = to / 4 + (isSummed ? SUMMED : 0);
      if (isSummed) {
        packMoments(numbers, grid.places[cell], unit, vectors, to);
        to += PACKED;
      }
      for (let k = runs.starts[cell]; !isSummed && k < runs.starts[cell + 1]; k++, to += POINT) {
        const from = runs.points + POINT * k;
        vectors[to] = numbers[from] - i;
        vectors[to + 1] = numbers[from + 1] - j;
        vectors[to + 2] = numbers[from + 2] / unit;
        vectors[to + 3] = numbers[from + 3];
      }
      if (i >= own.left && i < own.right && j >= own.bottom && j < own.top) coverage[flag++] = +(to > start);
    }
  }
  starts[areaOf(block)] = to / 4;
  const levels: Uint8Array[] = [coverage];
  for (let step = 1; step < keptLevels(input); step++) {
    levels.push(coarserCoverage(levels[step - 1], cellsOf(ownBlock(place, step - 1))));
  }
  return { starts, vectors: vectors.subarray(0, to), coverage: levels, kernels: arena.kernels };
}

function coarserCoverage(coverage: Uint8Array, [nx, ny]: Cells): Uint8Array {
  const [width, height] = cellsAtLevel([nx, ny], 1);
  const coarser = new Uint8Array(width * height);
  for (let j = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++) coarser[(j >> 1) * width + (i >> 1)] |= coverage[j * nx + i];
  }
  return coarser;
}

/** Measures the heights from the cell's mean, before float32 would lose their differences. */
function packMoments(sums: Float64Array, at: number, unit: number, packed: Float32Array, to: number): void {
  packed[to + SUMS] = sums[at + HEIGHTS] / sums[at] / unit;
  const mean = packed[to + SUMS] * unit;
  for (let k = 0; k < HEIGHTS; k++) packed[to + k] = sums[at + k];
  for (let k = HEIGHTS; k < SQUARES; k++)
    packed[to + k] = (sums[at + k] - mean * sums[at + k - HEIGHTS]) / unit;
  packed[to + SQUARES] = (sums[at + SQUARES] - mean * (2 * sums[at + HEIGHTS] - mean * sums[at])) / unit ** 2;
}
