import type { Cells } from '../scattered/frame.js';

/**
 * Queries that have been located in the mesh. Evaluation goes batch by batch, so that locating and the
 * polynomials each get a tight loop of their own, and reads of the coefficients overlap.
 */
export interface Batch {
  /** The node of each query's cell. */
  readonly node: Int32Array;
  /** The position in the cell: 0 to 1, or beyond when extrapolating. `u` is NaN where there is no value. */
  readonly u: Float64Array;
  readonly v: Float64Array;
}

/** The most queries in a batch: enough to spread the cost of a call, few enough to stay in the cache. */
export const BATCH: number = 256;

/** The coefficients of a spline, and the size of its cells. */
export interface Pieces {
  readonly coefficients: Float64Array;
  readonly cells: Cells;
  /** The number of cells in one unit of x, and of y. */
  readonly scaleX: number;
  readonly scaleY: number;
}

/** Evaluates the first `count` queries of a batch into the 1, 3 or 6 `fields`, from index `at`. */
export type BatchKernel = (batch: Batch, count: number, fields: readonly Float64Array[], at: number) => void;

/** A batch for working through `count` queries. */
export function allocateBatch(count: number): Batch {
  const size = Math.min(count, BATCH);
  return { node: new Int32Array(size), u: new Float64Array(size), v: new Float64Array(size) };
}
