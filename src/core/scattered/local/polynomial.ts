import { bernsteinCount, bernsteinIndex, multiIndices, type Triangle } from '../../bezier/bernstein.js';
import { choleskyRow, columnProducts, LeastSquares, rowStart, solveLower, solveTransposed } from './dense.js';
import { MAX_DEGREE, MAX_TERMS, Monomials } from './monomials.js';
import type { Samples } from './samples.js';

/**
 * A monomial that the earlier ones explain to within this share of its length ends the degree, whatever the
 * threshold: float32 could not tell it from rounding, and both backends must choose alike.
 */
export const LEAST_PIVOT: number = 2 ** -13;

/** Above this share the normal equations lose no digit that matters, and are several times faster than QR. */
const SAFE_PIVOT: number = 2 ** -5;

/**
 * The p that minimises Σₖ wₖ² (zₖ − p(xₖ))², of the highest degree whose collocation matrix in the triangle's
 * Bernstein basis has no singular value under τ = `minSingularValue`. The norm of the map from heights to
 * coefficients is then at most 1 / τ. This is the degree reduction of Davydov and Zeilfelder (2004), as e02jd
 * describes it.
 */
export class PolynomialFit {
  degree: number = 0;
  readonly basis: Monomials;
  readonly #samples: Samples;
  readonly #startingDegree: number;
  readonly #threshold: number;
  readonly #coefficients: Float64Array = new Float64Array(MAX_TERMS);
  readonly #moments: Float64Array = new Float64Array(bernsteinCount(2 * MAX_DEGREE));
  /** Which moment each entry of the packed Gram matrix is. */
  readonly #momentOf: Uint8Array;
  readonly #factor: Float64Array = new Float64Array(rowStart(MAX_TERMS));
  readonly #shifted: Float64Array = new Float64Array(rowStart(MAX_TERMS));
  readonly #qr: LeastSquares = new LeastSquares();
  /** How many leading terms the normal equations can be trusted with. */
  #safeTerms: number = 0;

  constructor(samples: Samples, startingDegree: number, minSingularValue: number) {
    this.basis = new Monomials(samples);
    this.#samples = samples;
    this.#startingDegree = startingDegree;
    this.#threshold = minSingularValue;
    const powers = multiIndices(startingDegree);
    const entries = powers.flatMap(([, j, k], row) =>
      powers.slice(0, row + 1).map(([, l, m]) => bernsteinIndex(j + l, k + m)),
    );
    this.#momentOf = Uint8Array.from(entries);
  }

  /** Fits the samples. The degree depends on where they lie around `triangle`, not on their weights. */
  fit(triangle: Triangle): void {
    const { count, z, weights } = this.#samples;
    const { basis } = this;
    basis.whiten();
    basis.sum(this.#startingDegree, this.#moments, this.#coefficients);
    const rank = this.#factorize();
    let degree = this.#startingDegree;
    while (degree > 0 && !(bernsteinCount(degree) <= rank && this.#isStable(degree, triangle))) degree--;
    this.degree = degree;

    const terms = bernsteinCount(degree);
    if (!weights && terms <= this.#safeTerms) {
      solveLower(this.#factor, terms, this.#coefficients);
      solveTransposed(this.#factor, terms, this.#coefficients);
      return;
    }
    this.#qr.reset(count, z, weights);
    for (let term = 0; term < terms; term++) this.#qr.add(basis.column(term));
    this.#qr.solve(this.#coefficients);
  }

  valueAt(u: number, v: number): number {
    return this.basis.valueAt(this.#coefficients, this.degree, u, v);
  }

  /** Writes the Bernstein coefficients of degree `order`, at least the fit's own, to `out` from index `at`. */
  write(triangle: Triangle, order: number, out: Float64Array, at: number): void {
    const matrix = this.basis.toBernstein(this.degree, triangle, order);
    const coefficients = this.#coefficients;
    const terms = bernsteinCount(this.degree);
    for (let row = bernsteinCount(order) - 1; row >= 0; row--) {
      let sum = 0;
      for (let term = 0; term < terms; term++) sum += matrix[row * MAX_TERMS + term] * coefficients[term];
      out[at + row] = sum + this.#samples.reference;
    }
  }

  /** Factors the Gram matrix as far as its columns are independent, and returns how many those are. */
  #factorize(): number {
    const factor = this.#factor;
    const { count } = this.#samples;
    const terms = Math.min(count, bernsteinCount(this.#startingDegree));
    const moments = this.#moments;
    const momentOf = this.#momentOf;
    for (let at = rowStart(terms) - 1; at >= 0; at--) factor[at] = moments[momentOf[at]];
    this.#safeTerms = 0;
    for (let row = 0; row < terms; row++) {
      const squaredLength = Math.max(count, factor[rowStart(row) + row]);
      const share = choleskyRow(factor, row) / squaredLength;
      if (!(share > LEAST_PIVOT * LEAST_PIVOT)) return row;
      if (this.#safeTerms === row && share > SAFE_PIVOT * SAFE_PIVOT) this.#safeTerms++;
    }
    return terms;
  }

  /**
   * Let A be the collocation matrix of the monomials, G = AᵀA, and M the map from monomial to Bernstein
   * coefficients. The Bernstein collocation matrix A M⁻¹ has no singular value under τ exactly when
   * `G − τ² MᵀM` is positive definite, which a Cholesky factorization tells.
   */
  #isStable(degree: number, triangle: Triangle): boolean {
    if (this.#threshold === 0) return true;
    const matrix = this.basis.toBernstein(degree, triangle, degree);
    const shifted = this.#shifted;
    const shift = this.#threshold * this.#threshold;
    const terms = bernsteinCount(degree);
    columnProducts(matrix, MAX_TERMS, terms, shifted);
    const moments = this.#moments;
    const momentOf = this.#momentOf;
    for (let at = rowStart(terms) - 1; at >= 0; at--)
      shifted[at] = moments[momentOf[at]] - shift * shifted[at];
    for (let row = 0; row < terms; row++) if (!(choleskyRow(shifted, row) > 0)) return false;
    return true;
  }
}
