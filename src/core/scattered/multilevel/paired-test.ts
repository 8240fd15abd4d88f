// Compares two fits on the same held-back points. With aᵢ and bᵢ the squared errors of the incumbent and of the
// challenger, the gain is the ratio of two sums, and its variance follows by the delta method:
//
//   g = Σ (aᵢ − bᵢ) / Σ mᵢ        Var g ≈ Σ (aᵢ − bᵢ − g mᵢ)² / (Σ mᵢ)²        mᵢ = (aᵢ + bᵢ) / 2
//
// The test is group sequential: it doubles the number of points until the outcome is clear.
import type { Steps } from '../../steps.js';
import type { PointColumns } from '../points.js';

/** One fit's heights at some positions. */
export type Predictor = (x: Float64Array, y: Float64Array) => Float64Array;

/** The held-back points of one kind, in each fold. */
export type TestSet = readonly PointColumns[];

/** Errors below this share of the heights' range are rounding. */
const NEGLIGIBLE: number = 1e-12;
/** No test counts for more than this weight, or a few control points would decide alone. */
const HEAVIEST_TEST: number = 8;
export const FIRST_ROUND: number = 256;
/** A z-score beyond this ends a test early. */
const EARLY_STOP: number = 3;

/** The challenger is accepted if `(g + bias) / √Var g` ends above `criticalScore`. */
export interface AcceptanceRule {
  readonly bias: number;
  readonly criticalScore: number;
  /** The most tests of each kind. */
  readonly mostTests: number;
}

/** The errors of one candidate, trained once in each fold. They are worked out as far as they are asked for. */
export class HoldOutErrors {
  readonly #predictors: readonly Predictor[];
  readonly #perHeight: number;
  readonly #perWeight: number;
  readonly #squares: Map<TestSet, number[]> = new Map();

  constructor(predictors: readonly Predictor[], perHeight: number, perWeight: number) {
    this.#predictors = predictors;
    this.#perHeight = perHeight;
    this.#perWeight = perWeight;
  }

  /** `(w (z − prediction) / range)²` at the first `count` tests, or at all if there are fewer. */
  *squares(tests: TestSet, count: number): Steps<number[]> {
    const squares = this.#squares.get(tests) ?? [];
    this.#squares.set(tests, squares);
    let first = 0;
    for (const [fold, { x, y, z, weights }] of tests.entries()) {
      const end = Math.min(x.length, count - first);
      for (let from = squares.length - first; from < end; from += FIRST_ROUND) {
        const to = Math.min(from + FIRST_ROUND, end);
        const predicted = this.#predictors[fold](x.subarray(from, to), y.subarray(from, to));
        for (let i = from; i < to; i++) {
          squares.push(this.#weightOf(weights?.[i]) * ((z[i] - predicted[i - from]) * this.#perHeight) ** 2);
        }
        yield { stage: 'choose', fraction: 0 };
      }
      first += x.length;
      if (first >= count) break;
    }
    return squares.slice(0, count);
  }

  /** The weighted RMS error at the first `count` tests, in ranges. */
  *rms(tests: TestSet, count: number): Steps<number | undefined> {
    const squares = yield* this.squares(tests, count);
    let [weight, left] = [0, squares.length];
    for (const { x, weights } of tests) {
      for (let i = 0; i < x.length && left > 0; i++, left--) weight += this.#weightOf(weights?.[i]);
    }
    return weight > 0 ? Math.sqrt(squares.reduce((sum, square) => sum + square) / weight) : undefined;
  }

  #weightOf(weight: number = 1): number {
    return Math.min(weight * this.#perWeight, HEAVIEST_TEST) ** 2;
  }
}

function gainOf(a: number[], b: number[]): [gain: number, variance: number] {
  let [total, difference, variance] = [NEGLIGIBLE ** 2 * (a.length + 1), 0, 0];
  for (let i = 0; i < a.length; i++) {
    total += (a[i] + b[i]) / 2;
    difference += a[i] - b[i];
  }
  const gain = difference / total;
  for (let i = 0; i < a.length; i++) variance += ((a[i] - b[i] - (gain * (a[i] + b[i])) / 2) / total) ** 2;
  return [gain, variance];
}

/** Whether the challenger's error is lower, by the weighted mean of the gains over the kinds of test. */
export function* isBetter(
  challenger: HoldOutErrors,
  incumbent: HoldOutErrors,
  kinds: readonly { readonly tests: TestSet; readonly weight: number }[],
  { bias, criticalScore, mostTests }: AcceptanceRule,
): Steps<boolean> {
  for (let count = FIRST_ROUND; ; count *= 2) {
    let [mean, variance, exhausted] = [bias, 0, true];
    for (const { tests, weight } of kinds) {
      const squares = yield* challenger.squares(tests, count);
      const [gain, ownVariance] = gainOf(yield* incumbent.squares(tests, count), squares);
      mean += weight * gain;
      variance += weight * weight * ownVariance;
      exhausted &&= squares.length < count;
    }
    const score = mean / Math.sqrt(variance + NEGLIGIBLE);
    if (exhausted || count >= mostTests || Math.abs(score) > EARLY_STOP) return score > criticalScore;
  }
}
