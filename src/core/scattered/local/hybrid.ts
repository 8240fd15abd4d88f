import { bernsteinCount, multiIndices, type Triangle } from '../../bezier/bernstein.js';
import type { ResolvedLocalOptions } from '../options.js';
import { Centres } from './centres.js';
import { choleskyRow, dot, LeastSquares, rowStart, withRoom } from './dense.js';
import { MAX_DEGREE, MAX_TERMS, Monomials } from './monomials.js';
import { LEAST_PIVOT } from './polynomial.js';
import type { Samples } from './samples.js';

type Options = Extract<ResolvedLocalOptions, { method: 'hybrid' }>;

/** A radial function that the others explain to within this share of its length keeps half of its digits. */
const LEAST_RADIAL_PIVOT: number = 2 ** -26;

/** The size of a function on a triangle is its RMS at these barycentric points, where no polynomial can hide. */
const NODES: readonly (readonly number[])[] = /* @__PURE__ */ multiIndices(MAX_DEGREE);

/**
 * s(x) = p(x) + Σⱼ bⱼ φ(|x − yⱼ| / r), by least squares. The centres yⱼ are added greedily, each at the largest
 * residual, while the least singular value σ stays above τ = `hybridMinSingularValue`. The method is that of
 * Davydov, Morandi and Sestini, "Local hybrid approximation for scattered data fitting with bivariate splines",
 * CAGD 23 (2006), as e02jd describes it. The basis in which σ is taken is ours: see `#isStable`.
 */
export class HybridFit {
  readonly #samples: Samples;
  readonly #degree: number;
  readonly #terms: number;
  readonly #threshold: number;
  readonly #basis: Monomials;
  readonly #centres: Centres;
  /** Stability is tested with other weights than the fit's, so a weighted fit needs a second factorization. */
  readonly #tested: LeastSquares = new LeastSquares();
  readonly #weighted: LeastSquares;
  readonly #support: Float64Array;
  readonly #column: Float64Array;
  readonly #coefficients: Float64Array;
  /** The nodes on the current triangle. */
  readonly #nodeU: Float64Array = new Float64Array(MAX_TERMS);
  readonly #nodeV: Float64Array = new Float64Array(MAX_TERMS);
  /** The columns of W, and the Cholesky factor that goes with them; see `#isStable`. */
  readonly #orthonormal: Float64Array[] = [];
  #margin: Float64Array = new Float64Array(0);

  constructor(samples: Samples, options: Options) {
    this.#samples = samples;
    this.#degree = options.degree;
    this.#terms = bernsteinCount(options.degree);
    this.#threshold = options.hybridMinSingularValue;
    this.#basis = new Monomials(samples);
    this.#centres = new Centres(samples, options.rbf, options.rbfScale);
    this.#weighted = samples.weights ? new LeastSquares() : this.#tested;
    this.#support = new Float64Array(samples.u.length);
    this.#column = new Float64Array(samples.u.length);
    this.#coefficients = new Float64Array(samples.u.length);
  }

  /** Returns false if even the start, with a centre near each vertex of `triangle`, is unstable. */
  fit(triangle: Triangle): boolean {
    const { count, z, weights } = this.#samples;
    if (count < this.#terms + 3) return false;
    this.#basis.whiten();
    this.#centres.clear();
    this.#tested.reset(count, z, weights && this.#supportOf(weights));
    if (weights) this.#weighted.reset(count, z, weights);
    this.#placeNodes(triangle);
    for (let term = 0; term < this.#terms; term++) {
      this.#basis.termAt(term, this.#nodeU, this.#nodeV, this.#nextAtNodes());
      if (!this.#append(this.#basis.column(term), LEAST_PIVOT)) return false;
    }
    for (const [u, v] of triangle) {
      if (!this.#addCentre(this.#centres.nearestFree(u, v))) return false;
    }
    while (this.#addCentre(this.#centres.largestFree(this.#weighted.residuals)));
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

  /** A light point supports less, or the last centres would chase it. A heavy one is still only one point. */
  #supportOf(weights: Float64Array): Float64Array {
    const { count } = this.#samples;
    const support = this.#support.subarray(0, count);
    support.set(weights.subarray(0, count));
    const median = support.sort()[count >> 1];
    for (let k = 0; k < count; k++) support[k] = Math.min(1, weights[k] / median);
    return support;
  }

  #placeNodes([A, B, C]: Triangle): void {
    for (let k = 0; k < MAX_TERMS; k++) {
      const node = NODES[k];
      this.#nodeU[k] = (node[0] * A[0] + node[1] * B[0] + node[2] * C[0]) / MAX_DEGREE;
      this.#nodeV[k] = (node[0] * A[1] + node[1] * B[1] + node[2] * C[1]) / MAX_DEGREE;
    }
  }

  /** Where the next function's values at the nodes go. */
  #nextAtNodes(): Float64Array {
    this.#orthonormal[this.#tested.columns] ??= new Float64Array(MAX_TERMS);
    return this.#orthonormal[this.#tested.columns];
  }

  #addCentre(sample: number): boolean {
    const { count, u, v } = this.#samples;
    if (sample < 0 || this.#tested.columns === count) return false;
    this.#centres.valuesAt(sample, u, v, count, this.#column);
    this.#centres.valuesAt(sample, this.#nodeU, this.#nodeV, MAX_TERMS, this.#nextAtNodes());
    if (!this.#append(this.#column, LEAST_RADIAL_PIVOT)) return false;
    this.#centres.add(sample);
    return true;
  }

  #append(column: Float64Array, leastPivot: number): boolean {
    const share = this.#tested.propose(column, Math.sqrt(this.#samples.count));
    if (!(share > leastPivot && this.#isStable())) return false;
    this.#tested.accept();
    if (this.#weighted !== this.#tested) this.#weighted.add(column);
    return true;
  }

  /**
   * Tests the proposed function. Singular values depend on the basis, and in the plain one a smooth radial function
   * is so nearly a polynomial that no fit would pass e02jd's default. So the basis is one that is orthonormal on the
   * triangle, where errors of length 1 in the data move the fit by at most 1 / σ.
   *
   * Let the columns of W be the functions that are orthonormal at the samples, taken at the nodes. Then σ > τ exactly
   * when `I − τ² WᵀW / nodes` is positive definite; a new function adds one row to that matrix and to its factor.
   */
  #isStable(): boolean {
    if (this.#threshold === 0) return true;
    const { columns: last, factor } = this.#tested;
    const start = rowStart(last);
    const next = this.#orthonormal[last];
    for (let j = 0; j < last; j++) {
      const earlier = this.#orthonormal[j];
      const component = factor[start + j];
      for (let k = 0; k < MAX_TERMS; k++) next[k] -= component * earlier[k];
    }
    for (let k = 0; k < MAX_TERMS; k++) next[k] /= factor[start + last];

    const scale = (this.#threshold * this.#threshold) / MAX_TERMS;
    this.#margin = withRoom(this.#margin, rowStart(last + 1));
    for (let j = 0; j <= last; j++) {
      this.#margin[start + j] = Number(j === last) - scale * dot(next, this.#orthonormal[j], MAX_TERMS);
    }
    return choleskyRow(this.#margin, last) > 0;
  }
}
