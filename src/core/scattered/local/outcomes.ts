import type { LocalFitCounts } from '../report.js';
import { MAX_DEGREE } from './monomials.js';

/** What became of one triangle is a byte: the degree of its polynomial part, plus these flags. */
export const GROWN: number = 8;
export const THINNED: number = 16;
export const FELL_BACK: number = 32;

/** The outcome of a slot that holds no triangle. */
export const UNUSED: number = 64;

export function countOutcomes(outcomes: Uint8Array): LocalFitCounts {
  const histogram = new Uint32Array(UNUSED + 1);
  for (let k = 0; k < outcomes.length; k++) histogram[outcomes[k]]++;
  const total = (counts: (outcome: number) => boolean): number =>
    histogram.reduce((sum, count, outcome) => (outcome < UNUSED && counts(outcome) ? sum + count : sum), 0);
  return {
    triangles: total(() => true),
    degrees: Array.from({ length: MAX_DEGREE + 1 }, (_, degree) =>
      total((outcome) => outcome % GROWN === degree),
    ),
    fallbacks: total((outcome) => (outcome & FELL_BACK) > 0),
    grown: total((outcome) => (outcome & GROWN) > 0),
    thinned: total((outcome) => (outcome & THINNED) > 0),
  };
}
