// Chooses the cells and the smoothing by validation: a walk along the levels, and at each along the smoothings.
import type { Steps } from '../../steps.js';
import type { Smoothness } from '../../triangular/mesh.js';
import type { Cells, Domain } from '../frame.js';
import type { Units } from './buckets.js';
import { aspectOf, cellsInRatio, mostCells } from './budget.js';
import { beats, Contestant, type TestSet } from './contest.js';
import { type Fold, foldsOf, type Tests } from './holdout.js';
import { levelCells } from './levels.js';
import { ROUGH, ridgeFor, SMOOTHING_STEP, type Totals } from './rules.js';
import type { Sample } from './sample.js';
import { Trial } from './trial.js';

/** What is known before the choice. */
export interface Question {
  readonly sample: Sample;
  /** The number of points that the sample was drawn from. */
  readonly count: number;
  readonly domain: Domain;
  readonly units: Units;
  readonly totals: Totals;
  readonly smoothness: Smoothness;
  readonly cells?: Cells;
  readonly smoothing?: number;
}

export interface Choice {
  readonly cells: Cells;
  readonly smoothing: number;
  /** The RMS error at held-back points, if any were tested. */
  readonly estimatedError?: number;
}

interface Candidate extends Choice {
  readonly level: number;
  readonly contestant: Contestant;
}

const LEAST_SMOOTHING: number = ROUGH / SMOOTHING_STEP ** 2;
const MOST_SMOOTHING: number = ROUGH * SMOOTHING_STEP ** 5;
/** Fewer points cannot spare any for tests. They are all but interpolated. */
const FEWEST_POINTS: number = 48;
/** Beyond this aspect, x and y may well be in different units, so as many cells along both are tried too. */
const OBLONG: number = 4;
/** Up to this many cells, a candidate costs little, and all the tests are used. */
const FEW_CELLS: number = 2 ** 12;
const MOST_TESTS_ON_MANY_CELLS: number = 2048;
const GAP_WEIGHT: number = 0.3;
/** More cells than points must lower the mean square by this share. */
const PRICE_OF_CELLS: number = 0.01;

export function* choose(question: Question): Steps<Choice> {
  const { sample, count, domain, smoothness, cells, smoothing } = question;
  if (cells && smoothing !== undefined) return { cells, smoothing };
  const aspect = aspectOf(domain);
  const most = mostCells(count, smoothness);
  if (sample.x.length < FEWEST_POINTS) {
    return { cells: cells ?? cellsInRatio(most / 16, aspect), smoothing: smoothing ?? LEAST_SMOOTHING };
  }
  const jury = new Jury(question);
  let best = yield* new Search(question, jury, cells ?? cellsInRatio(most, aspect)).run();
  if (!cells && Math.max(aspect, 1 / aspect) > OBLONG) {
    const even = yield* new Search(question, jury, cellsInRatio(most, 1)).run();
    if (yield* jury.prefers(even, best)) best = even;
  }
  return { cells: best.cells, smoothing: best.smoothing, estimatedError: yield* jury.errorOf(best) };
}

function countOf({ cells }: Choice): number {
  return cells[0] * cells[1];
}

/** Holds the tests, and knows which of them can judge a candidate. */
class Jury {
  readonly folds: readonly Fold[];
  readonly #question: Question;
  readonly #everywhere: Record<keyof Tests, TestSet>;
  readonly #inPatches: Record<keyof Tests, TestSet>;

  constructor(question: Question) {
    const folds = foldsOf(question.sample, question.domain, question.count);
    const pooled = (place: 'everywhere' | 'inPatches'): Record<keyof Tests, TestSet> => ({
      singles: folds.map((fold) => fold[place].singles),
      gaps: folds.map((fold) => fold[place].gaps),
    });
    this.folds = folds;
    this.#question = question;
    this.#everywhere = pooled('everywhere');
    this.#inPatches = question.sample.share < 1 ? pooled('inPatches') : this.#everywhere;
  }

  prefers(challenger: Candidate, holder: Candidate): Steps<boolean> {
    const cells = Math.max(countOf(challenger), countOf(holder));
    const { singles, gaps } = this.#testsFor(cells);
    const kinds = [
      { tests: singles, weight: 1 - GAP_WEIGHT },
      { tests: gaps, weight: GAP_WEIGHT },
    ];
    const costly = countOf(challenger) > Math.max(countOf(holder), this.#question.count, FEW_CELLS);
    const mostTests = cells > FEW_CELLS ? MOST_TESTS_ON_MANY_CELLS : Infinity;
    return beats(challenger.contestant, holder.contestant, kinds, mostTests, costly ? PRICE_OF_CELLS : 0);
  }

  *errorOf(candidate: Candidate): Steps<number | undefined> {
    const { singles } = this.#testsFor(countOf(candidate));
    const errors = yield* candidate.contestant.errors(singles, MOST_TESTS_ON_MANY_CELLS);
    const [lowest, highest] = this.#question.totals.heights;
    const meanSquare = errors.reduce((sum, error) => sum + error, 0) / errors.length;
    return errors.length > 0 ? (highest - lowest) * Math.sqrt(meanSquare) : undefined;
  }

  #testsFor(cells: number): Record<keyof Tests, TestSet> {
    const thinned = this.#question.count * this.#question.sample.share;
    return thinned >= 16 * cells ? this.#everywhere : this.#inPatches;
  }
}

/** The search among the levels above one finest mesh. */
class Search {
  readonly #question: Question;
  readonly #jury: Jury;
  readonly #sizes: Cells[];
  readonly #trials: Trial[];

  constructor(question: Question, jury: Jury, finest: Cells) {
    const { domain, units, totals } = question;
    this.#question = question;
    this.#jury = jury;
    this.#sizes = levelCells(finest);
    this.#trials = jury.folds.map(
      ({ training }) => new Trial(training, { domain, cells: finest }, units, totals),
    );
  }

  *run(): Steps<Candidate> {
    if (this.#question.cells) return yield* this.#tuned(0, ROUGH);
    const start = yield* this.#startingLevel();
    let best = yield* this.#tuned(start, ROUGH);
    while (best.level > 0) {
      const finer = yield* this.#tuned(best.level - 1, best.smoothing);
      if (!(yield* this.#jury.prefers(finer, best))) break;
      best = finer;
    }
    while (best.level >= start && best.level + 1 < this.#sizes.length) {
      const coarser = yield* this.#tuned(best.level + 1, best.smoothing);
      if (yield* this.#jury.prefers(best, coarser)) break;
      best = coarser;
    }
    return best;
  }

  /** The first level that sets the points apart. Above it, detail can pass for noise, and stop the walk. */
  *#startingLevel(): Steps<number> {
    const { count, sample } = this.#question;
    let level = this.#sizes.findIndex(([nx, ny]) => nx * ny <= count);
    for (; level > 0; level--) {
      yield* this.#trials[0].prepare(level);
      if (8 * this.#trials[0].filledCells(level) >= sample.x.length) break;
    }
    return level;
  }

  /** The best smoothing on one level, by steps from `first`. */
  *#tuned(level: number, first: number): Steps<Candidate> {
    for (const trial of this.#trials) yield* trial.prepare(level);
    const given = this.#question.smoothing;
    let best = this.#candidate(level, given ?? first);
    for (const step of given === undefined ? [SMOOTHING_STEP, 1 / SMOOTHING_STEP] : []) {
      for (let next = first * step; next >= LEAST_SMOOTHING && next <= MOST_SMOOTHING; next *= step) {
        const challenger = this.#candidate(level, next);
        if (!(yield* this.#jury.prefers(challenger, best))) break;
        best = challenger;
      }
      if (best.smoothing !== first) break;
    }
    return best;
  }

  #candidate(level: number, smoothing: number): Candidate {
    const { units, totals } = this.#question;
    const predictors = this.#trials.map((trial) => trial.predictor(level, smoothing));
    const perWeight = units.perWeight / Math.sqrt(totals.meanWeight);
    const contestant = new Contestant(predictors, ridgeFor(smoothing, totals).perHeight, perWeight);
    return { level, cells: this.#sizes[level], smoothing, contestant };
  }
}
