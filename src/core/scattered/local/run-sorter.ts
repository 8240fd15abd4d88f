import type { Steps } from '../../steps.js';
import type { BinnedPoints } from './binned-points.js';

/** Calls `work` on the parts of `[start, end)`, pausing between them. */
export type Sweep = (start: number, end: number, work: (from: number, to: number) => void) => Steps<void>;

const DIGIT_BITS: number = 11;
const DIGITS: number = 1 << DIGIT_BITS;

/** Sorts runs of points by the low bits of their keys: a stable radix sort of (key, index) pairs. */
export class RunSorter {
  readonly #points: BinnedPoints;
  readonly #bits: number;
  readonly #next: Int32Array = new Int32Array(DIGITS + 1);
  readonly #pairs: readonly [Int32Array, Int32Array];
  /** Copies of the run, to gather from. */
  readonly #coordinates: Float64Array;
  readonly #weights: Float64Array | undefined;

  constructor(points: BinnedPoints, bits: number, longest: number) {
    this.#points = points;
    this.#bits = bits;
    this.#pairs = [new Int32Array(2 * longest), new Int32Array(2 * longest)];
    this.#coordinates = new Float64Array(3 * longest);
    this.#weights = points.weights && new Float64Array(longest);
  }

  /** How many times `sort` sweeps a run. */
  static sweeps(bits: number): number {
    return 2 + 2 * Math.ceil(bits / DIGIT_BITS);
  }

  *sort(start: number, end: number, sweep: Sweep): Steps<void> {
    const next = this.#next;
    const length = end - start;
    let [pairs, spare] = this.#pairs;
    yield* sweep(0, length, (from, to) => this.#takeOut(start, pairs, from, to));
    for (let shift = 0; shift < this.#bits; shift += DIGIT_BITS) {
      next.fill(0);
      yield* sweep(0, length, (from, to) => countDigits(pairs, shift, next, from, to));
      accumulate(next);
      yield* sweep(0, length, (from, to) => distribute(pairs, shift, next, spare, from, to));
      [pairs, spare] = [spare, pairs];
    }
    yield* sweep(0, length, (from, to) => this.#putBack(start, pairs, from, to));
  }

  #takeOut(start: number, pairs: Int32Array, from: number, to: number): void {
    const { keys, coordinates, weights } = this.#points;
    this.#coordinates.set(coordinates.subarray(3 * (start + from), 3 * (start + to)), 3 * from);
    if (weights) this.#weights?.set(weights.subarray(start + from, start + to), from);
    for (let i = from; i < to; i++) {
      pairs[2 * i] = keys[start + i];
      pairs[2 * i + 1] = i;
    }
  }

  #putBack(start: number, pairs: Int32Array, from: number, to: number): void {
    const { keys, coordinates, weights } = this.#points;
    const [oldCoordinates, oldWeights] = [this.#coordinates, this.#weights];
    for (let i = from; i < to; i++) {
      const at = start + i;
      const source = pairs[2 * i + 1];
      keys[at] = pairs[2 * i];
      coordinates[3 * at] = oldCoordinates[3 * source];
      coordinates[3 * at + 1] = oldCoordinates[3 * source + 1];
      coordinates[3 * at + 2] = oldCoordinates[3 * source + 2];
      if (weights && oldWeights) weights[at] = oldWeights[source];
    }
  }
}

/** Turns counts into running totals. */
export function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

function countDigits(pairs: Int32Array, shift: number, counts: Int32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) counts[((pairs[2 * i] >> shift) & (DIGITS - 1)) + 1]++;
}

function distribute(
  pairs: Int32Array,
  shift: number,
  next: Int32Array,
  sorted: Int32Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) {
    const at = next[(pairs[2 * i] >> shift) & (DIGITS - 1)]++;
    sorted[2 * at] = pairs[2 * i];
    sorted[2 * at + 1] = pairs[2 * i + 1];
  }
}
