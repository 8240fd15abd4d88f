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

/** An array of fewer numbers, a megabyte, stays in the cache. */
const CACHED_LENGTH: number = 2 ** 17;

/** Cells this close in their order share a small part of an array. */
const NEAR: number = 2 ** 11;

/** Takes the sums of `prefetch`, so that its reads are not optimised away. */
const sink: Float64Array = /* @__PURE__ */ new Float64Array(1);

/** Four places in the record of one index, each in a cache line that a kernel will read. They may repeat. */
export type Lines = readonly [number, number, number, number];

/**
 * Brings `values[stride · index + line]` into the cache, for the first `count` indices. In a loop this short the
 * processor waits for many reads at once, where a kernel's loop would wait for each in turn.
 */
export function prefetch(
  values: Float64Array,
  indices: Int32Array,
  count: number,
  stride: number,
  lines: Lines,
): void {
  // Indices that stay near their start are likely in order.
  const spread = Math.abs(indices[count >> 1] - indices[0]) + Math.abs(indices[count - 1] - indices[0]);
  if (values.length < CACHED_LENGTH || spread <= NEAR) return;
  const a = lines[0] | 0;
  const b = lines[1] | 0;
  const c = lines[2] | 0;
  const d = lines[3] | 0;
  let sum = 0;
  for (let n = 0; n < count; n++) {
    const at = Math.imul(stride, indices[n]);
    sum += values[(at + a) | 0] + values[(at + b) | 0] + (values[(at + c) | 0] + values[(at + d) | 0]);
  }
  sink[0] = sum;
}
