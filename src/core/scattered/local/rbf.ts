import type { Triangle } from '../../bezier/bernstein.js';
import type { ResolvedLocalOptions } from '../options.js';
import { Centres } from './centres.js';
import { LeastSquares } from './dense.js';
import type { Samples } from './samples.js';

type Options = Extract<ResolvedLocalOptions, { method: 'rbf' }>;

/** A column that the earlier ones explain to within this share of its length is mostly rounding. */
const LEAST_RADIAL_PIVOT: number = 2 ** -40;

/**
 * s(x) = a + Σⱼ bⱼ φ(|x − yⱼ| / r) with Σⱼ bⱼ = 0, a condition that is built into the basis 1, φ₁ − φ₀, φ₂ − φ₀…
 * The centres yⱼ keep diameter / q ≤ `rbfSeparation`, where q = ½ min |yᵢ − yⱼ| is their separation distance.
 * The method is that of Davydov, Sestini and Morandi, "Local RBF approximation for scattered data fitting with
 * bivariate splines" (2005), as e02jd describes it.
 */
export class RbfFit {
  readonly #samples: Samples;
  readonly #options: Options;
  readonly #centres: Centres;
  readonly #problem: LeastSquares = new LeastSquares();
  /** Where the fit is measured, the first radial function there, and one column. */
  readonly #work: Float64Array[];
  readonly #coefficients: Float64Array;
  /** How many of the centres the fit uses. */
  #used: number = 0;

  constructor(samples: Samples, options: Options) {
    const capacity = samples.u.length;
    this.#samples = samples;
    this.#options = options;
    this.#centres = new Centres(samples, options.rbf, options.rbfScale);
    this.#work = Array.from({ length: 4 }, () => new Float64Array(capacity));
    this.#coefficients = new Float64Array(capacity);
  }

  fit(triangle: Triangle): void {
    this.#chooseCentres(triangle);
    // A scale too flat for float64 leaves room for only the first, most widely spaced, centres.
    this.#used = this.#centres.count;
    const independent = this.#factorize();
    if (independent < this.#used) {
      this.#used = independent;
      if (this.#options.rbfInterpolate) this.#used = this.#factorize();
    }
    this.#problem.solve(this.#coefficients);
  }

  valueAt(u: number, v: number): number {
    const centres = this.#centres;
    const first = centres.valueAt(centres.indices[0], u, v);
    let value = this.#coefficients[0];
    for (let j = 1; j < this.#used; j++) {
      value += this.#coefficients[j] * (centres.valueAt(centres.indices[j], u, v) - first);
    }
    return value;
  }

  /** Farthest-point sampling from the triangle's centroid, while the centres stay well separated. */
  #chooseCentres([A, B, C]: Triangle): void {
    const centres = this.#centres;
    const leastDistance = (2 * this.#samples.diameter) / this.#options.rbfSeparation;
    centres.clear();
    let next = centres.nearestFree((A[0] + B[0] + C[0]) / 3, (A[1] + B[1] + C[1]) / 3);
    do {
      centres.add(next);
      next = centres.largestFree(centres.clearance);
    } while (next >= 0 && centres.clearance[next] >= leastDistance * leastDistance);
  }

  /** Sets up the problem for the centres in use, and returns how many of them are independent. */
  #factorize(): number {
    const samples = this.#samples;
    const { rbfInterpolate } = this.#options;
    const centres = this.#centres;
    const problem = this.#problem;
    const [u, v, first, column] = this.#work;
    const height = rbfInterpolate ? this.#used : samples.count;
    for (let k = 0; k < height; k++) {
      const sample = rbfInterpolate ? centres.indices[k] : k;
      u[k] = samples.u[sample];
      v[k] = samples.v[sample];
      column[k] = samples.z[sample];
    }
    centres.valuesAt(centres.indices[0], u, v, height, first);
    problem.reset(height, column, rbfInterpolate ? undefined : samples.weights);
    problem.add(column.fill(1, 0, height));
    // The differences carry the rounding of the functions themselves, which are about as large as the constant.
    const leastLength = problem.factor[0];
    for (let j = 1; j < this.#used; j++) {
      centres.valuesAt(centres.indices[j], u, v, height, column);
      for (let k = 0; k < height; k++) column[k] -= first[k];
      if (!(problem.propose(column, leastLength) > LEAST_RADIAL_PIVOT)) break;
      problem.accept();
    }
    return problem.columns;
  }
}
