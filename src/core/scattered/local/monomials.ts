import { DISK_SUMS } from '../../../generated/disk-sums.js';
import {
  bernsteinCount,
  bernsteinIndex,
  multiIndices,
  type Point,
  type Triangle,
} from '../../bezier/bernstein.js';
import { dot } from './dense.js';
import type { Samples } from './samples.js';

/** The highest degree of a local polynomial, and its number of terms. */
export const MAX_DEGREE: number = 6;
export const MAX_TERMS: number = 28;

/** The second and third of each are a monomial's powers of s and t. */
const POWERS: readonly (readonly number[])[] = /* @__PURE__ */ multiIndices(MAX_DEGREE);

/** Each variance gains this share of their sum, so that a straight line of points stays visibly straight. */
export const VARIANCE_SHARE: number = 2 ** -12;

/** And this much, in cells², for points that all coincide. */
export const LEAST_VARIANCE: number = 2 ** -20;

/**
 * The basis in which local polynomials are solved: 1, s, t, s², st, t²… in coordinates that give the points
 * zero mean and unit covariance. It stays well conditioned on a thin track or at the rim of a void, where
 * the triangle's own Bernstein basis does not.
 */
export class Monomials {
  /** The samples' coordinates. */
  readonly s: Float64Array;
  readonly t: Float64Array;
  readonly #samples: Samples;
  readonly #column: Float64Array;
  /** The powers of s at the samples. */
  readonly #powers: Float64Array[] = [];
  readonly #matrix: Float64Array = new Float64Array(MAX_TERMS * MAX_TERMS);
  readonly #reciprocals: Float64Array[] = Array.from({ length: MAX_DEGREE + 1 }, (_, n) =>
    overMultinomials(n),
  );
  /** What `#matrix` was last made for. */
  #held: { degree: number; order: number; triangle?: Triangle } = {
    degree: 0,
    order: 0,
    triangle: undefined,
  };
  #meanU: number = 0;
  #meanV: number = 0;
  #shear: number = 0;
  #scaleS: number = 1;
  #scaleT: number = 1;

  constructor(samples: Samples) {
    this.#samples = samples;
    this.s = new Float64Array(samples.u.length);
    this.t = new Float64Array(samples.u.length);
    this.#column = new Float64Array(samples.u.length);
  }

  /** Whitens the current samples: (s, t) = L⁻¹((u, v) − mean), where LLᵀ is their padded covariance. */
  whiten(): void {
    const { count, u, v } = this.#samples;
    let meanU = 0;
    let meanV = 0;
    for (let k = 0; k < count; k++) {
      meanU += u[k];
      meanV += v[k];
    }
    meanU /= count;
    meanV /= count;
    let uu = 0;
    let uv = 0;
    let vv = 0;
    for (let k = 0; k < count; k++) {
      const du = u[k] - meanU;
      const dv = v[k] - meanV;
      uu += du * du;
      uv += du * dv;
      vv += dv * dv;
    }
    const padding = VARIANCE_SHARE * (uu + vv) + LEAST_VARIANCE * count;
    this.#meanU = meanU;
    this.#meanV = meanV;
    this.#shear = uv / (uu + padding);
    this.#scaleS = Math.sqrt(count / (uu + padding));
    this.#scaleT = Math.sqrt(count / (vv + padding - this.#shear * uv));
    this.#held.triangle = undefined;
    // Locals, because every store to an array would make the engine read the fields again.
    const { s, t } = this;
    const shear = this.#shear;
    const scaleS = this.#scaleS;
    const scaleT = this.#scaleT;
    for (let k = 0; k < count; k++) {
      const du = u[k] - meanU;
      s[k] = du * scaleS;
      t[k] = (v[k] - meanV - shear * du) * scaleT;
    }
  }

  /** Sums the monomials to twice `degree` into `moments`, and z times those to `degree` into `heights`. */
  sum(degree: number, moments: Float64Array, heights: Float64Array): void {
    const { s, t } = this;
    const { count, z } = this.#samples;
    if (degree < DISK_SUMS.length) {
      DISK_SUMS[degree](count, s, t, z, moments, heights);
      return;
    }
    const powers = this.#powers;
    for (let p = 0; p <= 2 * degree; p++) {
      powers[p] ??= new Float64Array(s.length).fill(1);
      if (p > 0) multiply(powers[p - 1], s, count, powers[p]);
    }
    const sumTimes = (factor: Float64Array, top: number, out: Float64Array): void => {
      for (let q = 0; q <= top; q++) {
        for (let p = 0; p + q <= top; p++) out[bernsteinIndex(p, q)] = dot(powers[p], factor, count);
        factor = multiply(factor, t, count, this.#column);
      }
    };
    sumTimes(powers[0], 2 * degree, moments);
    sumTimes(z, degree, heights);
  }

  /** The monomial of index `term` at each sample, valid until the next call. */
  column(term: number): Float64Array {
    const { s, t } = this;
    const [, p, q] = POWERS[term];
    for (let k = 0; k < this.#samples.count; k++) this.#column[k] = monomial(s[k], p, t[k], q);
    return this.#column;
  }

  /** Writes the monomial of index `term` at other places. */
  termAt(term: number, u: Float64Array, v: Float64Array, out: Float64Array): void {
    const [, p, q] = POWERS[term];
    for (let k = 0; k < out.length; k++) out[k] = monomial(this.#sAt(u[k]), p, this.#tAt(u[k], v[k]), q);
  }

  /** The value at `(u, v)` of a polynomial in this basis. */
  valueAt(coefficients: Float64Array, degree: number, u: number, v: number): number {
    const s = this.#sAt(u);
    const t = this.#tAt(u, v);
    let value = 0;
    for (let q = degree; q >= 0; q--) {
      let inner = 0;
      for (let d = degree; d >= q; d--) inner = inner * s + coefficients[bernsteinCount(d - 1) + q];
      value = value * t + inner;
    }
    return value;
  }

  /**
   * The matrix that takes a polynomial of `degree` to its Bernstein coefficients of degree `order` on
   * `triangle`. Its rows are `MAX_TERMS` apart, and it is valid until the next call.
   *
   * Row (i, j, k) holds the monomials' blossoms at AⁱBʲCᵏ. The product of 1 + sX + tY over those vertices
   * generates them, each times a multinomial coefficient.
   */
  toBernstein(degree: number, triangle: Triangle, order: number): Float64Array {
    const out = this.#matrix;
    const held = this.#held;
    if (held.triangle === triangle && held.degree === degree && held.order === order) return out;
    held.triangle = triangle;
    held.degree = degree;
    held.order = order;
    const terms = bernsteinCount(degree);
    out[0] = 1;
    for (let term = 1; term < terms; term++) out[term] = 0;
    for (let n = 1; n <= order; n++) {
      // The products of n vertices: a new last row from the old one, then every old product times A.
      const top = Math.min(n, degree);
      const old = bernsteinCount(n - 1);
      for (let k = 0; k <= n; k++) {
        this.#multiply(old - n + Math.min(k, n - 1), old + k, triangle[k < n ? 1 : 2], top, terms);
      }
      for (let row = 0; row < old; row++) this.#multiply(row, row, triangle[0], top, terms);
    }
    const reciprocals = this.#reciprocals[order];
    for (let at = bernsteinCount(order) * MAX_TERMS - MAX_TERMS; at >= 0; at -= MAX_TERMS) {
      for (let term = 1; term < terms; term++) out[at + term] *= reciprocals[term];
    }
    return out;
  }

  #sAt(u: number): number {
    return (u - this.#meanU) * this.#scaleS;
  }

  #tAt(u: number, v: number): number {
    return (v - this.#meanV - this.#shear * (u - this.#meanU)) * this.#scaleT;
  }

  /** Row `to` becomes row `from` times `1 + sX + tY`, up to degree `top`. */
  #multiply(from: number, to: number, vertex: Point, top: number, terms: number): void {
    const s = this.#sAt(vertex[0]);
    const t = this.#tAt(vertex[0], vertex[1]);
    const rows = this.#matrix;
    const source = from * MAX_TERMS;
    const target = to * MAX_TERMS;
    let term = bernsteinCount(top) - 1;
    for (let higher = term + 1; higher < terms; higher++) rows[target + higher] = 0;
    for (let d = top; d > 0; d--) {
      let carry = 0;
      for (let q = d; q > 0; q--, term--) {
        const lower = rows[source + term - d - 1];
        rows[target + term] = rows[source + term] + t * lower + carry;
        carry = s * lower;
      }
      rows[target + term] = rows[source + term] + carry;
      term--;
    }
    rows[target] = 1;
  }
}

function multiply(a: Float64Array, b: Float64Array, count: number, out: Float64Array): Float64Array {
  for (let k = 0; k < count; k++) out[k] = a[k] * b[k];
  return out;
}

function monomial(s: number, p: number, t: number, q: number): number {
  let value = 1;
  for (let n = 0; n < q; n++) value *= t;
  for (let n = 0; n < p; n++) value *= s;
  return value;
}

/** One over the coefficient of each monomial in `(1 + s + t)ⁿ`. */
function overMultinomials(n: number): Float64Array {
  const factorial = (k: number): number => (k > 1 ? k * factorial(k - 1) : 1);
  return Float64Array.from(
    multiIndices(n),
    ([i, j, k]) => (factorial(i) * factorial(j) * factorial(k)) / factorial(n),
  );
}
