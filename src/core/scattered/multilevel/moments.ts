import { addPoints, merge } from '../../../generated/multilevel.js';
import type { Steps } from '../../steps.js';
import type { Cells } from '../frame.js';
import { type PointColumns, slicesOf } from '../points.js';
import { type Bucket, Buckets, POINT, type Units } from './buckets.js';
import { cellOf, coarserCells, type Placement, SUMS } from './levels.js';

/** The moments of the cells that hold points, in one row. They are the normal equations of a cubic. */
export interface MomentRow {
  /** Where the sums of column `i` start, at `i + PADDING`. Empty cells share the zeros at 0. */
  readonly starts: Int32Array;
  sums: Float64Array;
  /** The numbers of `sums` in use. */
  length: number;
}

/** The rows of one level. A row without points, or one that another thread holds, is absent. */
export type MomentLevel = (MomentRow | undefined)[];

/** The empty columns on each side of a row: the widest border, and its window. */
export const PADDING: number = 3;

/** A row of `width` empty cells, with room for `capacity` others. */
export function emptyRow(width: number, capacity: number = 0): MomentRow {
  const starts = new Int32Array(width + 2 * PADDING);
  return { starts, sums: new Float64Array((capacity + 1) * SUMS), length: SUMS };
}

export function emptyLevel(cells: Cells): MomentLevel {
  return new Array(cells[1]).fill(undefined);
}

/** Where the sums of a column start, once it has some. The row must have room. */
function claim(row: MomentRow, column: number): number {
  if (row.starts[column + PADDING] === 0) {
    row.starts[column + PADDING] = row.length;
    row.length += SUMS;
  }
  return row.starts[column + PADDING];
}

function makeRoom(row: MomentRow, cells: number, width: number): void {
  const needed = row.length + cells * SUMS;
  if (needed <= row.sums.length) return;
  const [wanted, full] = [Math.max(needed, 2 * row.sums.length), (width + 1) * SUMS];
  // A row that is nearly full would soon have to grow again.
  const sums = new Float64Array(wanted > 0.75 * full ? full : wanted);
  sums.set(row.sums);
  row.sums = sums;
}

/** A counting sort: the points of the bucket's cell `c` are `order[ends[c] .. ends[c + 1])`. */
function sortByCell({ points, length, rows }: Bucket, [nx, ny]: Cells): Record<'order' | 'ends', Int32Array> {
  const first = rows.from;
  const ends = new Int32Array(nx * (rows.to - first) + 2);
  const cells = new Int32Array(length / POINT);
  for (let k = 0; k < cells.length; k++) {
    const cell = (cellOf(points[POINT * k + 1], ny) - first) * nx + cellOf(points[POINT * k], nx);
    cells[k] = cell;
    ends[cell + 2]++;
  }
  for (let c = 2; c < ends.length; c++) ends[c] += ends[c - 1];
  const order = new Int32Array(cells.length);
  for (let k = 0; k < cells.length; k++) order[ends[cells[k] + 1]++] = POINT * k;
  return { order, ends };
}

/** Adds the points of a bucket to the moments of their cells. */
export function sumBucket(level: MomentLevel, cells: Cells, bucket: Bucket): void {
  const { order, ends } = sortByCell(bucket, cells);
  const width = cells[0];
  for (let j = bucket.rows.from, first = 0; j < bucket.rows.to; j++, first += width) {
    if (ends[first] === ends[first + width]) continue;
    const row = level[j] ?? emptyRow(width);
    level[j] = row;
    let fresh = 0;
    for (let i = 0; i < width; i++) {
      if (ends[first + i] < ends[first + i + 1] && row.starts[i + PADDING] === 0) fresh++;
    }
    makeRoom(row, fresh, width);
    for (let i = 0; i < width; i++) {
      const from = ends[first + i];
      const to = ends[first + i + 1];
      if (from < to) addPoints(row.sums, claim(row, i), bucket.points, order, from, to, i, j);
    }
  }
}

/** The moments of points that are all at hand. */
export function* momentsOf(
  points: PointColumns,
  cells: Cells,
  placement: Placement,
  units: Units,
): Steps<MomentLevel> {
  const level = emptyLevel(cells);
  const buckets = new Buckets(cells, placement);
  let done = 0;
  for (const slice of slicesOf(points)) {
    for (const bucket of buckets.add(slice, units)) {
      sumBucket(level, cells, bucket);
      buckets.recycle(bucket.points);
    }
    done += slice.x.length;
    yield { stage: 'moments', fraction: done / points.x.length };
  }
  for (const bucket of buckets.rest()) {
    sumBucket(level, cells, bucket);
    yield { stage: 'moments', fraction: 1 };
  }
  return level;
}

/** The row of `width` parents above two rows of children. */
function mergeRows(lower: MomentRow, upper: MomentRow, width: number, halves: Float64Array): MomentRow {
  const [below, above] = [lower.starts, upper.starts];
  const filled = (at: number): boolean => (below[at] | below[at + 1] | above[at] | above[at + 1]) !== 0;
  let count = 0;
  for (let i = 0; i < width; i++) if (filled(2 * i + PADDING)) count++;
  const row = emptyRow(width, count);
  for (let i = 0, at = PADDING; i < width; i++, at += 2) {
    if (!filled(at)) continue;
    merge(halves, 0, lower.sums, below[at], upper.sums, above[at]);
    merge(halves, SUMS, lower.sums, below[at + 1], upper.sums, above[at + 1]);
    merge(row.sums, claim(row, i), halves, 0, halves, SUMS);
  }
  return row;
}

/** The level above `level`, which has the given cells. */
export function* coarsen(level: MomentLevel, cells: Cells): Steps<MomentLevel> {
  const [width, height] = coarserCells(cells);
  const [empty, halves] = [emptyRow(cells[0]), new Float64Array(2 * SUMS)];
  const coarser = emptyLevel([width, height]);
  for (let j = 0; j < height; j++) {
    const [lower, upper] = [level[2 * j], level[2 * j + 1]];
    if (lower || upper) coarser[j] = mergeRows(lower ?? empty, upper ?? empty, width, halves);
    if (j % 16 === 15) yield { stage: 'pyramid', fraction: 0 };
  }
  return coarser;
}

/** Adds levels to `pyramid` until it has one for each of `sizes`. */
export function* raisePyramid(pyramid: MomentLevel[], sizes: readonly Cells[]): Steps<MomentLevel[]> {
  for (let top = pyramid.length - 1; top + 1 < sizes.length; top++) {
    pyramid.push(yield* coarsen(pyramid[top], sizes[top]));
  }
  return pyramid;
}

/** One flag for each cell, x fastest: whether it holds points. */
export function coverageOf(level: MomentLevel, [nx, ny]: Cells): Uint8Array {
  const coverage = new Uint8Array(nx * ny);
  for (let j = 0; j < ny; j++) {
    const starts = level[j]?.starts;
    for (let i = 0; starts && i < nx; i++) if (starts[i + PADDING] !== 0) coverage[j * nx + i] = 1;
  }
  return coverage;
}
