// Chooses the cells and the smoothing by validation. It starts from cells that set the points apart and the
// smoothing for rough ground, which are seldom far wrong, and leaves them only on evidence.
import type { Steps } from '../../steps.js';
import type { Cells } from '../frame.js';
import type { Units } from './buckets.js';
import { Contestant } from './contest.js';
import { foldsOf } from './holdout.js';
import { type Candidate, Jury } from './jury.js';
import { levelCells } from './levels.js';
import { cellsInRatio, FEWEST_CELLS, finestCells, type Layout } from './resolution.js';
import { coarserSmoothing, NOISY, ROUGH, rangeOf, SMOOTHING_STEP, type Totals } from './rules.js';
import { Trial } from './trial.js';

/** What is known before the choice. */
export interface Question extends Layout {
  readonly units: Units;
  readonly totals: Totals;
  readonly cells?: Cells;
  readonly smoothing?: number;
}

export interface Choice {
  readonly cells: Cells;
  readonly smoothing: number;
  /** The RMS error at held-back points, if any were tested. */
  readonly estimatedError?: number;
}

const LEAST_SMOOTHING: number = ROUGH / SMOOTHING_STEP ** 2;
/** A smoothing of more than this for each point of a cell leaves the cell idle, and coarser ones do better. */
const MOST_SMOOTHING_PER_POINT: number = 8;
const MOST_SMOOTHING: number = ROUGH * SMOOTHING_STEP ** 7;
/** Fewer positions cannot spare any for tests. They are all but interpolated. */
const FEWEST_POINTS: number = 48;
/** Beyond this aspect, x and y may well be in different units, so as many cells along both are tried too. */
const OBLONG: number = 4;

export function* choose(question: Question): Steps<Choice> {
  const { sample, count, domain, cells, smoothing, totals } = question;
  if (cells && smoothing !== undefined) return { cells, smoothing };
  const aspect = (domain.x[1] - domain.x[0]) / (domain.y[1] - domain.y[0]);
  if (sample.positions < FEWEST_POINTS) {
    const ratio = Math.min(Math.max(aspect, 1 / OBLONG), OBLONG);
    return { cells: cells ?? cellsInRatio(FEWEST_CELLS, ratio), smoothing: smoothing ?? LEAST_SMOOTHING };
  }
  const jury = new Jury(question, yield* foldsOf(sample, domain, count));
  let best = yield* new Search(question, jury, cells ?? (yield* finestCells(question, aspect))).run();
  if (!cells && Math.max(aspect, 1 / aspect) > OBLONG) {
    const even = yield* new Search(question, jury, yield* finestCells(question, 1)).run();
    if (yield* jury.prefers(even, best)) best = even;
  }
  const error = yield* jury.errorOf(best);
  const estimatedError = error && error * rangeOf(totals);
  return { cells: best.cells, smoothing: best.smoothing, estimatedError };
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
    this.#trials = jury.folds.map(() => new Trial({ domain, cells: finest }, units, totals));
  }

  *run(): Steps<Candidate> {
    for (const [k, { training }] of this.#jury.folds.entries()) yield* this.#trials[k].prepare(training);
    let best = yield* this.#tuned(0, ROUGH);
    for (let level = 1; level < this.#sizes.length && !this.#question.cells; level++) {
      const first = coarserSmoothing(best.smoothing);
      const coarser =
        best.smoothing < NOISY ? this.#candidate(level, first) : yield* this.#tuned(level, first);
      if (!(yield* this.#jury.prefers(coarser, best))) break;
      best = coarser;
    }
    return best;
  }

  /** The best smoothing on one level, by steps from `first`. */
  *#tuned(level: number, first: number): Steps<Candidate> {
    const { smoothing: given, cells, count } = this.#question;
    const perCell = count / (this.#sizes[level][0] * this.#sizes[level][1]);
    const most = cells ? MOST_SMOOTHING : Math.max(NOISY, MOST_SMOOTHING_PER_POINT * perCell);
    let best = this.#candidate(level, first);
    for (const step of given === undefined ? [SMOOTHING_STEP, 1 / SMOOTHING_STEP] : []) {
      for (let next = first * step; next >= LEAST_SMOOTHING && next <= most; next *= step) {
        const challenger = this.#candidate(level, next);
        if (!(yield* this.#jury.prefers(challenger, best))) break;
        best = challenger;
      }
      if (best.smoothing !== first) break;
    }
    return best;
  }

  #candidate(level: number, proposed: number): Candidate {
    const { units, totals, smoothing = proposed } = this.#question;
    const predictors = this.#trials.map((trial) => trial.predictor(level, smoothing));
    const perWeight = units.perWeight / Math.sqrt(totals.unitWeight);
    const contestant = new Contestant(predictors, 1 / rangeOf(totals), perWeight);
    return { cells: this.#sizes[level], finest: this.#sizes[0], smoothing, contestant };
  }
}
