import type { Cells } from '../scattered/frame.js';
import { allocateBatch, BATCH, type Batch, type BatchKernel } from './batch.js';
import type { LocatedAxis } from './locate.js';

/** Evaluates the nodes of a grid into `fields`, x fastest. A batch runs on from one row into the next. */
export function evaluateRows(
  kernel: BatchKernel,
  columns: LocatedAxis,
  rows: LocatedAxis,
  cells: Cells,
  fields: readonly Float64Array[],
): void {
  const total = fields[0].length;
  const batch = allocateBatch(total);
  for (let from = 0; from < total; from += BATCH) {
    const count = Math.min(BATCH, total - from);
    fillBatch(batch, from, count, columns, rows, cells[0] + 1);
    kernel(batch, count, fields, from);
  }
}

function fillBatch(
  { node, u, v }: Batch,
  from: number,
  count: number,
  { cell, offset }: LocatedAxis,
  rows: LocatedAxis,
  nodesPerRow: number,
): void {
  const width = cell.length;
  for (let n = 0, row = Math.floor(from / width), column = from % width; n < count; row++, column = 0) {
    const firstNode = rows.cell[row] * nodesPerRow;
    const rowOffset = rows.offset[row];
    for (const end = Math.min(count, n + width - column); n < end; n++, column++) {
      node[n] = firstNode + cell[column];
      u[n] = offset[column];
      v[n] = rowOffset;
    }
  }
}
