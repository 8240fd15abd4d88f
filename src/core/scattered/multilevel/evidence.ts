// What a tile is fitted to: points, or the moments of cells. Both are records that start with a position, in the
// finest cells of their tier, so one routine sorts either into tiles.
import { CellSet } from '../../tiled/cell-set.js';
import type { Frame } from '../frame.js';
import type { PointColumns } from '../points.js';
import { cellOf, POINT, placementOf, SUMS, type Units } from './levels.js';
import type { Tier } from './tiling.js';

export interface Evidence {
  readonly records: Float64Array;
  /** The numbers in a record: `POINT`, one less for points without weights, or `CELL_RECORD`. */
  readonly stride: number;
}

/** The column and the row of a cell, and its moments. */
export const CELL_RECORD: number = 2 + SUMS;

/** Evidence in order of squares of `2 ** spread` tiles a side. */
export interface SortedEvidence extends Evidence {
  /** At 0, each square is a tile, and has its margin too. Otherwise each must be sorted again. */
  readonly spread: number;
  /** The column and the row of each square. */
  readonly squares: Int32Array;
  /** The records before the end of each square. */
  readonly ends: Int32Array;
}

/** Keeps a window solvable when all its weights underflow. */
const NEVER_ZERO: number = 1e-100;

/** Evidence that scatters over more tiles is sorted in rounds, so that no piece is too small to store and read. */
const MOST_SQUARES: number = 512;
/** A square of 2⁴ tiles a side, with the tiles around it, has fewer than that. */
const SPREAD_STEP: number = 4;

/** Points as records. */
export function placePoints(points: PointColumns, frame: Frame, units: Units, weighted: boolean): Evidence {
  const { left, bottom, perX, perY } = placementOf(frame);
  const [{ x, y, z, weights }, { reference, perWeight }] = [points, units];
  const stride = weighted ? POINT : POINT - 1;
  const records = new Float64Array(stride * x.length);
  for (let k = 0, at = 0; k < x.length; k++, at += stride) {
    records[at] = (x[k] - left) * perX;
    records[at + 1] = (y[k] - bottom) * perY;
    records[at + 2] = z[k] - reference;
    if (weighted) records[at + 3] = ((weights ? weights[k] : 1) * perWeight) ** 2 + NEVER_ZERO;
  }
  return { records, stride };
}

/** Which squares each record belongs to. */
interface Membership {
  readonly squares: CellSet;
  /** The first square of each record. */
  readonly homes: Int32Array;
  /** A record and a further square, for each record in a margin. */
  readonly others: number[];
}

function membership({ records, stride }: Evidence, tier: Tier, spread: number): Membership | undefined {
  // `| 0` keeps the loop in integers.
  const nx = tier.cells[0] | 0;
  const ny = tier.cells[1] | 0;
  const shift = Math.min(Math.log2(tier.side) + spread, 31) | 0;
  const margin = spread === 0 ? tier.margin | 0 : 0;
  const squares = new CellSet(MOST_SQUARES);
  const homes = new Int32Array(records.length / stride);
  const others: number[] = [];
  for (let k = 0; k < homes.length && squares.size <= MOST_SQUARES; k++) {
    const i = cellOf(records[k * stride], nx);
    const j = cellOf(records[k * stride + 1], ny);
    const left = Math.max(i - margin, 0) >> shift;
    const bottom = Math.max(j - margin, 0) >> shift;
    const right = Math.min(i + margin, nx - 1) >> shift;
    const top = Math.min(j + margin, ny - 1) >> shift;
    homes[k] = squares.add(left, bottom);
    if (right === left && top === bottom) continue;
    if (right > left) others.push(k, squares.add(right, bottom));
    if (top > bottom) others.push(k, squares.add(left, top));
    if (right > left && top > bottom) others.push(k, squares.add(right, top));
  }
  return squares.size > MOST_SQUARES ? undefined : { squares, homes, others };
}

/** A counting sort by tile. A record near an edge goes to each tile whose margin it is in. */
export function sortEvidence(evidence: Evidence, tier: Tier, spread: number = 0): SortedEvidence {
  const found = membership(evidence, tier, spread);
  if (!found) return sortEvidence(evidence, tier, spread + SPREAD_STEP);
  const [{ squares, homes, others }, { stride }] = [found, evidence];
  const next = new Int32Array(squares.size + 1);
  for (let k = 0; k < homes.length; k++) next[homes[k] + 1]++;
  for (let n = 1; n < others.length; n += 2) next[others[n] + 1]++;
  for (let square = 0; square < squares.size; square++) next[square + 1] += next[square];
  const records = new Float64Array(stride * next[squares.size]);
  distribute(evidence, found, next, records);
  return { records, stride, spread, squares: squares.pairs.slice(), ends: next.slice(0, -1) };
}

/** Copies each record to the `next` place of each of its squares. */
function distribute(from: Evidence, { homes, others }: Membership, next: Int32Array, to: Float64Array): void {
  const { records, stride } = from;
  for (let k = 0; k < homes.length; k++)
    copyRecord(records, stride * k, to, stride * next[homes[k]]++, stride);
  for (let n = 0; n < others.length; n += 2) {
    copyRecord(records, stride * others[n], to, stride * next[others[n + 1]]++, stride);
  }
}

/** Every record has at least three numbers, and most have no more. */
function copyRecord(
  source: Float64Array,
  from: number,
  target: Float64Array,
  to: number,
  stride: number,
): void {
  target[to] = source[from];
  target[to + 1] = source[from + 1];
  target[to + 2] = source[from + 2];
  for (let n = 3; n < stride; n++) target[to + n] = source[from + n];
}
