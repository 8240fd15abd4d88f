import { bernsteinCount, type Triangle } from '../../bezier/bernstein.js';
import type { ResolvedLocalOptions } from '../options.js';
import { Centres, LEAST_RADIAL_PIVOT } from './centres.js';
import { choleskyRow, dot, LeastSquares, rowStart, solveTransposed, withRoom } from './dense.js';
import { MAX_TERMS, Monomials } from './monomials.js';
import { LEAST_PIVOT } from './polynomial.js';
import type { Samples } from './samples.js';

type Options = Extract<ResolvedLocalOptions, { method: 'hybrid' }>;

/** A polynomial plus radial functions, centred on the worst-fitted points while the fit stays reliable. */
export class HybridFit {
  readonly #samples: Samples;
  readonly #degree: number;
  readonly #terms: number;
  readonly #threshold: number;
  readonly #basis: Monomials;
  readonly #centres: Centres;
  /** Reliability is judged without the weights, so a weighted fit needs a second factorization. */
  readonly #plain: LeastSquares = new LeastSquares();
  readonly #weighted: LeastSquares;
  readonly #column: Float64Array;
  readonly #coefficients: Float64Array;
  /** The columns of W, and the Cholesky factor of `I − τ² WᵀW`; see `#isReliable`. */
  readonly #orthonormal: Float64Array[] = [];
  #margin: Float64Array = new Float64Array(0);

  constructor(samples: Samples, options: Options) {
    this.#samples = samples;
    this.#degree = options.degree;
    this.#terms = bernsteinCount(options.degree);
    this.#threshold = options.hybridMinSingularValue;
    this.#basis = new Monomials(samples);
    this.#centres = new Centres(samples, options.rbf, options.rbfScale);
    this.#weighted = samples.weights ? new LeastSquares() : this.#plain;
    this.#column = new Float64Array(samples.u.length);
    this.#coefficients = new Float64Array(samples.u.length);
  }

  /** Returns false if even the start, with a centre near each vertex of `triangle`, is unreliable. */
  fit(triangle: Triangle): boolean {
    const { count, z, weights } = this.#samples;
    if (count < this.#terms + 3) return false;
    this.#basis.adapt();
    this.#centres.clear();
    this.#plain.reset(count, z);
    if (weights) this.#weighted.reset(count, z, weights);
    for (let term = 0; term < this.#terms; term++) {
      if (!this.#append(this.#basis.column(term), LEAST_PIVOT, triangle)) return false;
    }
    for (const [u, v] of triangle) {
      if (!this.#addCentre(this.#centres.nearestFree(u, v), triangle)) return false;
    }
    while (this.#addCentre(this.#centres.largestFree(this.#weighted.residuals), triangle));
    this.#weighted.solve(this.#coefficients);
    return true;
  }

  valueAt(u: number, v: number): number {
    const centres = this.#centres;
    let value = this.#basis.valueAt(this.#coefficients, this.#degree, u, v);
    for (let j = 0; j < centres.count; j++) {
      value += this.#coefficients[this.#terms + j] * centres.valueAt(centres.indices[j], u, v);
    }
    return value;
  }

  #addCentre(sample: number, triangle: Triangle): boolean {
    const { count, u, v } = this.#samples;
    if (sample < 0 || this.#plain.columns === count) return false;
    for (let k = 0; k < count; k++) this.#column[k] = this.#centres.valueAt(sample, u[k], v[k]);
    if (!this.#append(this.#column, LEAST_RADIAL_PIVOT, triangle)) return false;
    this.#centres.add(sample);
    return true;
  }

  #append(column: Float64Array, leastPivot: number, triangle: Triangle): boolean {
    const share = this.#plain.propose(column, Math.sqrt(this.#samples.count));
    if (!(share > leastPivot && this.#isReliable(triangle))) return false;
    this.#plain.accept();
    if (this.#weighted !== this.#plain) this.#weighted.add(column);
    return true;
  }

  /**
   * Judges the proposed column. Let each column of W express one orthonormalised function in Bernstein
   * polynomials and radial functions. The collocation matrix has no singular value under τ exactly when
   * `I − τ² WᵀW` is positive definite; a new function adds one row to that matrix and to its factor.
   */
  #isReliable(triangle: Triangle): boolean {
    const terms = this.#terms;
    const last = this.#plain.columns;
    const length = Math.max(terms, last + 1);
    const inMonomials = this.#coefficients.fill(0, 0, length);
    inMonomials[last] = 1;
    solveTransposed(this.#plain.factor, last + 1, inMonomials);

    const next = withRoom(this.#orthonormal[last] ?? new Float64Array(0), length);
    this.#orthonormal[last] = next;
    const matrix = this.#basis.toBernstein(this.#degree, triangle, this.#degree);
    for (let row = 0; row < length; row++) {
      let value = row < terms ? 0 : inMonomials[row];
      for (let k = 0; row < terms && k < terms; k++) value += matrix[row * MAX_TERMS + k] * inMonomials[k];
      next[row] = this.#threshold * value;
    }
    this.#margin = withRoom(this.#margin, rowStart(last + 1));
    for (let j = 0; j <= last; j++) {
      const overlap = dot(next, this.#orthonormal[j], Math.max(terms, j + 1));
      this.#margin[rowStart(last) + j] = Number(j === last) - overlap;
    }
    return choleskyRow(this.#margin, last) > 0;
  }
}
