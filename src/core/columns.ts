import { SplineError, show } from './errors.js';

/** One coordinate of many points. It is never modified. */
export type Column = Float64Array | Float32Array | readonly number[];

/** Checks that `value` is an array or a typed array of numbers, without reading it. */
export function checkColumn(name: string, value: unknown): asserts value is Column {
  const typed = ArrayBuffer.isView(value) && 'length' in value && !value.constructor.name.startsWith('Big');
  if (typed || Array.isArray(value)) return;
  throw new SplineError(
    'invalid-argument',
    `${name} must be a Float64Array, a Float32Array or an array of numbers, but is ${show(value)}`,
  );
}

/** Checks that the named columns are columns of one length, and returns that length. */
export function commonLength(columns: Record<string, unknown>): number {
  let first: { name: string; length: number } | undefined;
  for (const [name, column] of Object.entries(columns)) {
    checkColumn(name, column);
    first ??= { name, length: column.length };
    if (column.length !== first.length) {
      throw new SplineError(
        'length-mismatch',
        `${name} has ${column.length} values but ${first.name} has ${first.length}`,
      );
    }
  }
  return first?.length ?? 0;
}

/**
 * `column[from..to)` as a Float64Array, which is a view when the column already is one. Hot loops take only
 * this type, so that they stay monomorphic. `firstIndex` is the index that messages give to `column[0]`.
 */
export function asFloat64(
  name: string,
  column: Column,
  from: number = 0,
  to: number = column.length,
  firstIndex: number = 0,
): Float64Array {
  if (column instanceof Float64Array) return column.subarray(from, to);
  if (ArrayBuffer.isView(column)) return new Float64Array(column.subarray(from, to));
  const values = new Float64Array(to - from);
  for (let i = from; i < to; i++) {
    // A typed array would turn null and '' into 0.
    if (typeof column[i] !== 'number') throw notFinite(name, firstIndex + i, column[i]);
    values[i - from] = column[i];
  }
  return values;
}

/** The error for a value that should have been a finite number. */
export function notFinite(name: string, index: number, value: unknown): SplineError {
  return new SplineError('not-finite', `${name}[${index}] must be a finite number, but is ${show(value)}`);
}

/** Refuses NaN and infinity. `firstIndex` is the index that messages give to `values[0]`. */
export function checkFinite(name: string, values: Float64Array, firstIndex: number = 0): void {
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw notFinite(name, firstIndex + i, values[i]);
  }
}

/** Refuses weights that are not finite and positive. */
export function checkWeights(weights: Float64Array, firstIndex: number = 0): void {
  checkFinite('weights', weights, firstIndex);
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] > 0) continue;
    throw new SplineError(
      'invalid-weight',
      `weights[${firstIndex + i}] must be positive, but is ${weights[i]}`,
    );
  }
}

/** A private copy of a column of finite numbers. */
export function finiteCopy(name: string, column: Column): Float64Array {
  checkColumn(name, column);
  const values = new Float64Array(asFloat64(name, column));
  checkFinite(name, values);
  return values;
}
