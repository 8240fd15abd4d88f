// Compares two fits on the same held-back points, and stops as soon as the outcome is clear.
import type { Steps } from '../../steps.js';
import type { PointColumns } from '../points.js';

/** One fit's height at any place. */
export type Predictor = (x: number, y: number) => number;

/** The tests of one kind: their points in each fold. */
export type TestSet = readonly PointColumns[];

/** Errors below this share of the heights' range are rounding. */
const NEGLIGIBLE: number = 1e-12;
/** No test counts for more than this weight, or a few control points would decide alone. */
const HEAVIEST_TEST: number = 8;
export const FIRST_ROUND: number = 256;
/** A lead of this many standard errors ends a contest early. */
const CLEAR_LEAD: number = 3;

/** What a challenger must show. */
export interface Burden {
  /** The share of the mean square that the challenger is let off. */
  readonly headStart: number;
  /** The lead that the challenger needs at the end, in standard errors. */
  readonly leastLead: number;
  /** The most tests of each kind. */
  readonly mostTests: number;
}

/** A fit, trained once in each fold, and the errors that have been measured of it. */
export class Contestant {
  readonly #predictors: readonly Predictor[];
  readonly #perHeight: number;
  readonly #perWeight: number;
  readonly #errors: Map<TestSet, number[]> = new Map();

  constructor(predictors: readonly Predictor[], perHeight: number, perWeight: number) {
    this.#predictors = predictors;
    this.#perHeight = perHeight;
    this.#perWeight = perWeight;
  }

  /** The weighted squared errors at the first `count` tests, or at all if there are fewer, in ranges. */
  *errors(tests: TestSet, count: number): Steps<number[]> {
    const errors = this.#errors.get(tests) ?? [];
    this.#errors.set(tests, errors);
    let first = 0;
    for (const [fold, { x, y, z, weights }] of tests.entries()) {
      for (let i = errors.length - first; i < x.length && errors.length < count; i++) {
        const error = (z[i] - this.#predictors[fold](x[i], y[i])) * this.#perHeight;
        errors.push(this.#weightOf(weights?.[i]) * error * error);
        if (i % 64 === 63) yield { stage: 'choose', fraction: 0 };
      }
      first += x.length;
    }
    return errors.slice(0, count);
  }

  /** The weighted RMS error at the first `count` tests, in ranges. */
  *rms(tests: TestSet, count: number): Steps<number | undefined> {
    const errors = yield* this.errors(tests, count);
    let [weight, left] = [0, errors.length];
    for (const { x, weights } of tests) {
      for (let i = 0; i < x.length && left > 0; i++, left--) weight += this.#weightOf(weights?.[i]);
    }
    return weight > 0 ? Math.sqrt(errors.reduce((sum, error) => sum + error) / weight) : undefined;
  }

  #weightOf(weight: number = 1): number {
    return Math.min(weight * this.#perWeight, HEAVIEST_TEST) ** 2;
  }
}

/** By what share the challenger's mean square is lower, and the variance of that figure. */
function gainOf(challenger: number[], holder: number[]): [gain: number, variance: number] {
  let [total, difference, squares] = [NEGLIGIBLE ** 2 * (holder.length + 1), 0, 0];
  for (let i = 0; i < holder.length; i++) {
    total += (holder[i] + challenger[i]) / 2;
    difference += holder[i] - challenger[i];
  }
  const gain = difference / total;
  for (let i = 0; i < holder.length; i++) {
    squares += ((holder[i] - challenger[i] - (gain * (holder[i] + challenger[i])) / 2) / total) ** 2;
  }
  return [gain, squares];
}

/** Whether the challenger's error is lower, on average over the kinds of test. */
export function* beats(
  challenger: Contestant,
  holder: Contestant,
  kinds: readonly { readonly tests: TestSet; readonly weight: number }[],
  { headStart, leastLead, mostTests }: Burden,
): Steps<boolean> {
  for (let count = FIRST_ROUND; ; count *= 2) {
    let [lead, variance, exhausted] = [headStart, 0, true];
    for (const { tests, weight } of kinds) {
      const errors = yield* challenger.errors(tests, count);
      const [gain, ownVariance] = gainOf(errors, yield* holder.errors(tests, count));
      lead += weight * gain;
      variance += weight * weight * ownVariance;
      exhausted &&= errors.length < count;
    }
    const standardErrors = lead / Math.sqrt(variance + NEGLIGIBLE);
    if (exhausted || count >= mostTests || Math.abs(standardErrors) > CLEAR_LEAD) {
      return standardErrors > leastLead;
    }
  }
}
