import { bernsteinBasis, bernsteinCount, multiIndices, type Triangle } from '../../bezier/bernstein.js';
import { dot, LeastSquares } from './dense.js';

/** A function of the position in cells. */
export interface LocalFunction {
  valueAt(u: number, v: number): number;
}

/** Turns any local function into a polynomial on a triangle, by least squares at a regular set of points. */
export class Projection {
  /** Barycentric coordinates: a lattice twice as fine as the polynomial's own. */
  readonly #nodes: number[][];
  /** The rows of the pseudo-inverse of the Bernstein basis at the nodes. */
  readonly #rows: Float64Array[];
  readonly #values: Float64Array;

  constructor(degree: number) {
    const terms = bernsteinCount(degree);
    this.#nodes = multiIndices(2 * degree).map((index) => index.map((part) => part / (2 * degree)));
    const count = this.#nodes.length;
    const basis = new Float64Array(count * terms);
    for (const [k, [a, b, c]] of this.#nodes.entries()) bernsteinBasis(degree, a, b, c, basis, k * terms);
    const columns = Array.from({ length: terms }, (_, term) => basis.filter((_, at) => at % terms === term));

    this.#values = new Float64Array(count);
    this.#rows = columns.map(() => new Float64Array(count));
    const problem = new LeastSquares();
    const solution = new Float64Array(terms);
    for (let k = 0; k < count; k++) {
      this.#values.fill(0)[k] = 1;
      problem.reset(count, this.#values);
      for (const column of columns) problem.add(column);
      problem.solve(solution);
      for (const [term, row] of this.#rows.entries()) row[k] = solution[term];
    }
  }

  /** Writes the Bernstein coefficients of `reference + local` to `out`, from index `at`. */
  write(local: LocalFunction, reference: number, [A, B, C]: Triangle, out: Float64Array, at: number): void {
    const values = this.#values;
    for (let k = 0; k < values.length; k++) {
      const [a, b, c] = this.#nodes[k];
      values[k] = local.valueAt(a * A[0] + b * B[0] + c * C[0], a * A[1] + b * B[1] + c * C[1]);
    }
    for (let term = 0; term < this.#rows.length; term++) {
      out[at + term] = reference + dot(this.#rows[term], values, values.length);
    }
  }
}
