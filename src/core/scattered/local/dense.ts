// Small dense solvers for the local problems. A triangular matrix is packed row by row, so that its leading
// block is a prefix and it can grow at the end.

/** Where row `row` of a packed lower triangle starts. */
export function rowStart(row: number): number {
  return (row * (row + 1)) >> 1;
}

/**
 * Replaces row `row` of a symmetric matrix by that of its Cholesky factor, given the factor's earlier rows.
 * Returns the square of the pivot; the matrix is positive definite while that is positive.
 */
export function choleskyRow(matrix: Float64Array, row: number): number {
  const start = rowStart(row);
  let pivot = matrix[start + row];
  for (let j = 0, other = 0; j < row; other += ++j) {
    let sum = matrix[start + j];
    for (let k = 0; k < j; k++) sum -= matrix[(start + k) | 0] * matrix[(other + k) | 0];
    sum /= matrix[other + j];
    matrix[start + j] = sum;
    pivot -= sum * sum;
  }
  matrix[start + row] = Math.sqrt(pivot);
  return pivot;
}

/**
 * Writes `MᵀM`, packed, for a square matrix whose rows are `stride` apart. It works on pairs of columns, so for
 * an odd `size` it reads one column and writes one row too many.
 */
export function columnProducts(matrix: Float64Array, stride: number, size: number, out: Float64Array): void {
  const end = size * stride;
  for (let i = 0; i < size; i += 2) {
    const upper = rowStart(i);
    const lower = upper + i + 1;
    for (let j = 0; j <= i; j += 2) {
      let ac = 0;
      let ad = 0;
      let bc = 0;
      let bd = 0;
      for (let at = 0; at < end; at = (at + stride) | 0) {
        const a = matrix[(at + i) | 0];
        const b = matrix[(at + i + 1) | 0];
        const c = matrix[(at + j) | 0];
        const d = matrix[(at + j + 1) | 0];
        ac += a * c;
        ad += a * d;
        bc += b * c;
        bd += b * d;
      }
      out[upper + j] = ac;
      if (j < i) out[upper + j + 1] = ad;
      out[lower + j] = bc;
      out[lower + j + 1] = bd;
    }
  }
}

/** Solves `L x = b` in place. */
export function solveLower(lower: Float64Array, size: number, x: Float64Array): void {
  for (let row = 0, start = 0; row < size; start += ++row) {
    let sum = x[row];
    for (let k = 0; k < row; k++) sum -= lower[start + k] * x[k];
    x[row] = sum / lower[start + row];
  }
}

/** Solves `Lᵀ x = b` in place. */
export function solveTransposed(lower: Float64Array, size: number, x: Float64Array): void {
  for (let row = size - 1; row >= 0; row--) {
    const start = rowStart(row);
    const value = x[row] / lower[start + row];
    x[row] = value;
    for (let k = 0; k < row; k++) x[k] -= lower[start + k] * value;
  }
}

export function dot(a: Float64Array, b: Float64Array, length: number): number {
  let even = 0;
  let odd = 0;
  for (let k = 1; k < length; k += 2) {
    even += a[k - 1] * b[k - 1];
    odd += a[k] * b[k];
  }
  return even + odd + (length & 1 ? a[length - 1] * b[length - 1] : 0);
}

/** `values` if it has room for `length` numbers, or else a longer copy. */
export function withRoom(values: Float64Array, length: number): Float64Array {
  if (values.length >= length) return values;
  const longer = new Float64Array(2 * length);
  longer.set(values);
  return longer;
}

/**
 * Weighted least squares, one column at a time, by modified Gram–Schmidt. The right-hand side is reduced like
 * one more column, which makes the solution as accurate as Householder's.
 */
export class LeastSquares {
  columns: number = 0;
  /** The transpose of R, packed. */
  factor: Float64Array = new Float64Array(0);
  /** The weighted residuals of the fit by the columns so far. */
  residuals: Float64Array = new Float64Array(0);
  #rows: number = 0;
  #weights: Float64Array | undefined;
  #projections: Float64Array = new Float64Array(0);
  readonly #basis: Float64Array[] = [];

  /** Starts a new problem. */
  reset(rows: number, values: Float64Array, weights?: Float64Array): void {
    this.columns = 0;
    this.#rows = rows;
    this.#weights = weights;
    this.residuals = this.#weighted(values, this.residuals);
  }

  /**
   * Fills the next row of `factor` from `column`. Returns the length of its new part, as a share of its own
   * length or of `leastLength`, the size of the numbers whose rounding it carries.
   */
  propose(column: Float64Array, leastLength: number = 0): number {
    const rows = this.#rows;
    const last = this.columns;
    const start = rowStart(last);
    const next = this.#weighted(column, this.#basis[last] ?? new Float64Array(0));
    this.#basis[last] = next;
    this.factor = withRoom(this.factor, start + last + 1);
    const length = Math.max(leastLength, Math.sqrt(dot(next, next, rows)));
    // The last unit vector is followed by the column itself, so the last product is its squared length.
    let product = dot(next, this.#basis[0], rows);
    for (let j = 0; j < last; j++) {
      this.factor[start + j] = product;
      product = subtractThenDot(next, product, this.#basis[j], this.#basis[j + 1], rows);
    }
    this.factor[start + last] = Math.sqrt(product);
    return this.factor[start + last] / length;
  }

  /** Makes the proposed column part of the fit. */
  accept(): void {
    const last = this.columns++;
    const next = this.#basis[last];
    const scale = 1 / this.factor[rowStart(last) + last];
    for (let k = 0; k < this.#rows; k++) next[k] *= scale;
    this.#projections = withRoom(this.#projections, last + 1);
    this.#projections[last] = dot(this.residuals, next, this.#rows);
    subtractThenDot(this.residuals, this.#projections[last], next, next, this.#rows);
  }

  /** Adds a column that is known to be independent of the others. */
  add(column: Float64Array): void {
    this.propose(column);
    this.accept();
  }

  /** Writes the columns' coefficients. */
  solve(out: Float64Array): void {
    for (let j = 0; j < this.columns; j++) out[j] = this.#projections[j];
    solveTransposed(this.factor, this.columns, out);
  }

  #weighted(values: Float64Array, storage: Float64Array): Float64Array {
    const out = withRoom(storage, this.#rows);
    const weights = this.#weights;
    for (let k = 0; k < this.#rows; k++) out[k] = weights ? weights[k] * values[k] : values[k];
    return out;
  }
}

/** Subtracts `amount · unit` from `vector`, and in the same pass takes its product with `other`. */
function subtractThenDot(
  vector: Float64Array,
  amount: number,
  unit: Float64Array,
  other: Float64Array,
  length: number,
): number {
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; (k | 1) < length; k = (k + 2) | 0) {
    const a = vector[k] - amount * unit[k];
    const b = vector[k | 1] - amount * unit[k | 1];
    vector[k] = a;
    vector[k | 1] = b;
    even += a * other[k];
    odd += b * other[k | 1];
  }
  if (k === length) return even + odd;
  vector[k] -= amount * unit[k];
  return even + odd + vector[k] * other[k];
}
