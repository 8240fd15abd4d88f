import type { Steps } from '../../steps.js';
import type { Cells } from '../frame.js';
import { type Burden, beats, type Contestant, FIRST_ROUND, type TestSet } from './contest.js';
import type { Fold, Tests } from './holdout.js';
import type { Layout } from './resolution.js';
import { NOISY } from './rules.js';

export interface Candidate {
  readonly cells: Cells;
  /** The mesh of which `cells` is a level. */
  readonly finest: Cells;
  readonly smoothing: number;
  readonly contestant: Contestant;
}

/** Up to this many cells, a candidate costs little, and all the tests are used. */
const FEW_CELLS: number = 2 ** 12;
const TESTS_OF_ESTIMATE: number = 4096;
const GAP_WEIGHT: number = 0.3;
/** More cells than points are not worth having where the error is below float32's share of the range. */
const FLOAT32_ERROR: number = 2 ** -24;

type Change = 'smoother' | 'rougher' | 'reshaped' | 'coarser' | 'coarserInNoise';

/** What each change must show. Errors on rough ground have long tails, which a few tests miss. */
const BURDENS: Record<Change, Burden> = {
  smoother: { headStart: 0, leastLead: 0.5, mostTests: 4096 },
  rougher: { headStart: -0.05, leastLead: 2, mostTests: 512 },
  reshaped: { headStart: 0, leastLead: 2, mostTests: 1024 },
  coarser: { headStart: -0.03, leastLead: 2, mostTests: 2048 },
  // Noise leaves only a small share of the mean square to be won, and coarse cells average it best.
  coarserInNoise: { headStart: 0, leastLead: -0.5, mostTests: 2048 },
};

function countOf({ cells }: Candidate): number {
  return cells[0] * cells[1];
}

function changeFrom(holder: Candidate, challenger: Candidate): Change {
  if (challenger.cells === holder.cells)
    return challenger.smoothing > holder.smoothing ? 'smoother' : 'rougher';
  if (challenger.finest !== holder.finest) return 'reshaped';
  return holder.smoothing >= NOISY ? 'coarserInNoise' : 'coarser';
}

/** Holds the tests, and knows which of them can judge a candidate. */
export class Jury {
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

  *prefers(challenger: Candidate, holder: Candidate): Steps<boolean> {
    const cells = Math.max(countOf(challenger), countOf(holder));
    const { singles, gaps } = this.#testsFor(cells);
    const change = changeFrom(holder, challenger);
    if (change.startsWith('coarser') && cells > Math.max(this.#layout.count, FEW_CELLS)) {
      if (((yield* this.errorOf(challenger, FIRST_ROUND)) ?? Infinity) < FLOAT32_ERROR) return true;
    }
    const kinds = [
      { tests: singles, weight: 1 - GAP_WEIGHT },
      { tests: gaps, weight: GAP_WEIGHT },
    ];
    const burden = cells > FEW_CELLS ? BURDENS[change] : { ...BURDENS[change], mostTests: Infinity };
    return yield* beats(challenger.contestant, holder.contestant, kinds, burden);
  }

  /** The RMS error at single points, as a share of the range of the heights. */
  *errorOf(candidate: Candidate, tests: number = TESTS_OF_ESTIMATE): Steps<number | undefined> {
    const { singles } = this.#testsFor(countOf(candidate));
    return yield* candidate.contestant.rms(singles, tests);
  }

  #testsFor(cells: number): Record<keyof Tests, TestSet> {
    const thinned = this.#layout.count * this.#layout.sample.share;
    return thinned >= 16 * cells ? this.#everywhere : this.#inPatches;
  }
}
