import type { PathForm } from './form.js';

/**
 * The seven-point Gauss–Lobatto rule on [0, 1], exact to degree 11. Its nodes include the ends, so it notices a
 * stop just inside one, where the speed has a kink that a Gauss rule would step over.
 */
const NODES: readonly number[] = [
  0, 0.08488805186071653, 0.2655756032646429, 0.5, 0.7344243967353571, 0.9151119481392834, 1,
];
const WEIGHTS: readonly number[] = [
  1 / 42,
  0.13841302368078298,
  0.2158726906049313,
  128 / 525,
  0.2158726906049313,
  0.13841302368078298,
  1 / 42,
];

/** An arc is halved until that changes its length by less than this share of its piece's. */
const TOLERANCE: number = 1e-13;
const MAX_DEPTH: number = 40;
const MAX_STEPS: number = 60;

/** Distance along a path, from a table of arcs that are each short enough for one quadrature rule. */
export class ArcLength {
  readonly #form: PathForm;
  /** For each arc: its piece, and its first and last offset there. */
  readonly #pieces: number[] = [];
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  /** The distance at which each arc starts, and then the whole length. */
  readonly #distances: number[] = [0];

  constructor(form: PathForm) {
    this.#form = form;
    // Where a path stands still, its speed is noise that no halving settles: the rounding errors of the quotient
    // rule, or else what underflow leaves of an interpolant's dying ripples.
    const noise = (form.denominator ? 16 : Number.EPSILON) * Number.EPSILON * form.reach;
    for (let piece = 0; piece < form.pieces.count; piece++) {
      const length = this.#measure(piece, -1, 1);
      this.#tabulate(piece, -1, 1, length, TOLERANCE * length + noise, 0);
    }
  }

  get total(): number {
    return this.#distances[this.#pieces.length];
  }

  /** The parameter at a `distance` from 0 to `total`, by Newton's method within a bracket. */
  parameterAt(distance: number): number {
    const { breaks, scales, domain } = this.#form.pieces;
    if (distance <= 0 || distance >= this.total) return domain[+(distance > 0)];
    const arc = this.#arcAt(distance);
    const [piece, start] = [this.#pieces[arc], this.#starts[arc]];
    const wanted = distance - this.#distances[arc];
    const length = this.#distances[arc + 1] - this.#distances[arc];
    let low = start;
    let high = this.#ends[arc];
    let u = low + (high - low) * (wanted / length);
    for (let step = 0; step < MAX_STEPS; step++) {
      const excess = this.#measure(piece, start, u) - wanted;
      if (Math.abs(excess) <= TOLERANCE * length + Number.EPSILON * distance) break;
      if (excess < 0) low = u;
      else high = u;
      u -= excess / this.#form.speed(piece, u);
      if (!(u > low && u < high)) u = (low + high) / 2;
    }
    return Math.min(breaks[piece] + (u + 1) / scales[piece], breaks[piece + 1]);
  }

  /** The last arc that starts at or before `distance`. */
  #arcAt(distance: number): number {
    let low = 0;
    let high = this.#pieces.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.#distances[middle] <= distance) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #measure(piece: number, from: number, to: number): number {
    let mean = 0;
    for (let k = 0; k < NODES.length; k++)
      mean += WEIGHTS[k] * this.#form.speed(piece, from + NODES[k] * (to - from));
    return mean * (to - from);
  }

  #tabulate(piece: number, from: number, to: number, length: number, tolerance: number, depth: number): void {
    const middle = (from + to) / 2;
    const left = this.#measure(piece, from, middle);
    const right = this.#measure(piece, middle, to);
    if (Math.abs(left + right - length) > tolerance && depth < MAX_DEPTH) {
      this.#tabulate(piece, from, middle, left, tolerance, depth + 1);
      this.#tabulate(piece, middle, to, right, tolerance, depth + 1);
      return;
    }
    this.#distances.push(this.total + left + right);
    this.#pieces.push(piece);
    this.#starts.push(from);
    this.#ends.push(to);
  }
}
