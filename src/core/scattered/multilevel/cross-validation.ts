import type { Steps } from '../../steps.js';
import type { Cells } from '../frame.js';
import type { Fold, Tests } from './holdout.js';
import {
  type AcceptanceRule,
  FIRST_ROUND,
  type HoldOutErrors,
  isBetter,
  type TestSet,
} from './paired-test.js';
import type { Layout } from './resolution.js';
import { NOISY } from './rules.js';

export interface Candidate {
  readonly cells: Cells;
  /** The mesh of which `cells` is a level. */
  readonly finest: Cells;
  readonly smoothing: number;
  readonly errors: HoldOutErrors;
}

/** Up to this many cells, a candidate costs little, and all the tests are used. */
const FEW_CELLS: number = 2 ** 12;
const TESTS_OF_ESTIMATE: number = 4096;
const GAP_WEIGHT: number = 0.3;
/** More cells than points are not worth having where the error is below float32's share of the range. */
const FLOAT32_ERROR: number = 2 ** -24;

type Change = 'smoother' | 'rougher' | 'reshaped' | 'coarser' | 'coarserInNoise';

/** What each change must show. Errors on rough ground have long tails, which a few tests miss. */
const RULES: Record<Change, AcceptanceRule> = {
  smoother: { bias: 0, criticalScore: 0.5, mostTests: 4096 },
  rougher: { bias: -0.05, criticalScore: 2, mostTests: 512 },
  reshaped: { bias: 0, criticalScore: 2, mostTests: 1024 },
  coarser: { bias: -0.03, criticalScore: 2, mostTests: 2048 },
  // Noise leaves only a small share of the mean square to be won, and coarse cells average it best.
  coarserInNoise: { bias: 0, criticalScore: -0.5, mostTests: 2048 },
};

function countOf({ cells }: Candidate): number {
  return cells[0] * cells[1];
}

function changeFrom(incumbent: Candidate, challenger: Candidate): Change {
  if (challenger.cells === incumbent.cells)
    return challenger.smoothing > incumbent.smoothing ? 'smoother' : 'rougher';
  if (challenger.finest !== incumbent.finest) return 'reshaped';
  return incumbent.smoothing >= NOISY ? 'coarserInNoise' : 'coarser';
}

/** Holds the folds, and knows which of their tests can judge a candidate. */
export class CrossValidation {
  readonly folds: readonly Fold[];
  readonly #layout: Layout;
  readonly #everywhere: Record<keyof Tests, TestSet>;
  readonly #inPatches: Record<keyof Tests, TestSet>;

  constructor(layout: Layout, folds: readonly Fold[]) {
    const pooled = (place: 'everywhere' | 'inPatches'): Record<keyof Tests, TestSet> => ({
      singles: folds.map((fold) => fold[place].singles),
      gaps: folds.map((fold) => fold[place].gaps),
    });
    this.folds = folds;
    this.#layout = layout;
    this.#everywhere = pooled('everywhere');
    this.#inPatches = layout.sample.share < 1 ? pooled('inPatches') : this.#everywhere;
  }

  *prefers(challenger: Candidate, incumbent: Candidate): Steps<boolean> {
    const cells = Math.max(countOf(challenger), countOf(incumbent));
    const { singles, gaps } = this.#testsFor(cells);
    const change = changeFrom(incumbent, challenger);
    if (change.startsWith('coarser') && cells > Math.max(this.#layout.count, FEW_CELLS)) {
      if (((yield* this.errorOf(challenger, FIRST_ROUND)) ?? Infinity) < FLOAT32_ERROR) return true;
    }
    const kinds = [
      { tests: singles, weight: 1 - GAP_WEIGHT },
      { tests: gaps, weight: GAP_WEIGHT },
    ];
    const rule = cells > FEW_CELLS ? RULES[change] : { ...RULES[change], mostTests: Infinity };
    return yield* isBetter(challenger.errors, incumbent.errors, kinds, rule);
  }

  /** The RMS error at single points, as a share of the range of the heights. */
  *errorOf(candidate: Candidate, tests: number = TESTS_OF_ESTIMATE): Steps<number | undefined> {
    const { singles } = this.#testsFor(countOf(candidate));
    return yield* candidate.errors.rms(singles, tests);
  }

  #testsFor(cells: number): Record<keyof Tests, TestSet> {
    const thinned = this.#layout.count * this.#layout.sample.share;
    return thinned >= 16 * cells ? this.#everywhere : this.#inPatches;
  }
}
