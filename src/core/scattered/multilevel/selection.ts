// Selects the cells and the smoothing by cross-validation. The search starts from cells that set the points apart
// and the smoothing for rough ground, which are seldom far wrong, and leaves them only on evidence.
import type { Steps } from '../../steps.js';
import { cellsAtLevel, levelCount } from '../../tiled/block.js';
import type { Cells } from '../frame.js';
import { extentOf } from '../points.js';
import type { Arena } from './arena.js';
import { type Candidate, CrossValidation } from './cross-validation.js';
import { foldsOf } from './holdout.js';
import type { Units } from './levels.js';
import { aspectOf, cellsInRatio } from './occupancy.js';
import { HoldOutErrors } from './paired-test.js';
import { FEWEST_CELLS, finestCells, type Layout, type Resolution } from './resolution.js';
import { coarserSmoothing, NOISY, ROUGH, rangeOf, SMOOTHING_STEP, type Totals } from './rules.js';
import { countPositions, dropFromSample } from './sample.js';
import { planeOf, trendSums } from './trend.js';
import { Trial } from './trial.js';

/** What is known before the selection. */
export interface SelectionInput extends Layout {
  readonly units: Units;
  readonly totals: Totals;
  /** The indices of the sample's points that may be blunders. They have no say. */
  readonly suspects: Int32Array;
  readonly cells?: Cells;
  readonly smoothing?: number;
}

export interface Selection extends Resolution {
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

/** It uses up the sample. */
export function* select(arena: Arena, given: SelectionInput): Steps<Selection> {
  const input = withoutSuspects(given);
  const { sample, count, domain, cells, smoothing, totals } = input;
  const aspect = aspectOf(domain);
  const positions = countPositions(sample);
  if (positions < FEWEST_POINTS) {
    const ratio = Math.min(Math.max(aspect, 1 / OBLONG), OBLONG);
    return { cells: cells ?? cellsInRatio(FEWEST_CELLS, ratio), smoothing: smoothing ?? LEAST_SMOOTHING };
  }
  const validation = new CrossValidation(input, yield* foldsOf(sample, positions, count));
  let finest = cells ? { cells } : yield* finestCells(input, aspect);
  let best = yield* new Search(arena, input, validation, finest.cells).run();
  if (!cells && Math.max(aspect, 1 / aspect) > OBLONG) {
    const reshaped = yield* finestCells(input, 1);
    const challenger = yield* new Search(arena, input, validation, reshaped.cells).run();
    if (yield* validation.prefers(challenger, best)) [best, finest] = [challenger, reshaped];
  }
  const error = yield* validation.errorOf(best);
  return {
    cells: best.cells,
    smoothing: best.smoothing,
    estimatedError: error && error * rangeOf(totals),
    // Nothing is lost if the data wants coarser cells than it was offered.
    shortfall: best.cells === best.finest || finest.isBlind ? finest.shortfall : undefined,
  };
}

function withoutSuspects(input: SelectionInput): SelectionInput {
  const { suspects, domain, units, totals } = input;
  if (suspects.length === 0) return input;
  const sample = dropFromSample(input.sample, suspects);
  const [lowest, highest] = extentOf(sample.z);
  const heights = [lowest - units.reference, highest - units.reference] as const;
  const trend = planeOf(trendSums(sample, domain, units), rangeOf({ heights }));
  return { ...input, sample, totals: { ...totals, heights, trend } };
}

/** The search among the levels above one finest mesh. */
class Search {
  readonly #input: SelectionInput;
  readonly #validation: CrossValidation;
  readonly #meshes: Cells[];
  readonly #trials: Trial[];

  constructor(arena: Arena, input: SelectionInput, validation: CrossValidation, cells: Cells) {
    const { domain, units, totals } = input;
    this.#input = input;
    this.#validation = validation;
    this.#meshes = Array.from({ length: levelCount(cells) }, (_, level) => cellsAtLevel(cells, level));
    this.#trials = validation.folds.map(
      ({ training }) => new Trial(arena, training, { domain, cells }, units, totals),
    );
  }

  *run(): Steps<Candidate> {
    let best = yield* this.#tuned(0, ROUGH);
    for (let level = 1; level < this.#meshes.length && !this.#input.cells; level++) {
      const first = coarserSmoothing(best.smoothing);
      const coarser =
        best.smoothing < NOISY ? this.#candidate(level, first) : yield* this.#tuned(level, first);
      if (!(yield* this.#validation.prefers(coarser, best))) break;
      best = coarser;
    }
    return best;
  }

  /** The best smoothing on one level, by steps from `first`. */
  *#tuned(level: number, first: number): Steps<Candidate> {
    const { smoothing: given, cells, count } = this.#input;
    const perCell = count / (this.#meshes[level][0] * this.#meshes[level][1]);
    const most = cells ? MOST_SMOOTHING : Math.max(NOISY, MOST_SMOOTHING_PER_POINT * perCell);
    let best = this.#candidate(level, first);
    for (const step of given === undefined ? [SMOOTHING_STEP, 1 / SMOOTHING_STEP] : []) {
      for (let next = first * step; next >= LEAST_SMOOTHING && next <= most; next *= step) {
        const challenger = this.#candidate(level, next);
        if (!(yield* this.#validation.prefers(challenger, best))) break;
        best = challenger;
      }
      if (best.smoothing !== first) break;
    }
    return best;
  }

  #candidate(level: number, proposed: number): Candidate {
    const { units, totals, smoothing = proposed } = this.#input;
    const predictors = this.#trials.map((trial) => trial.predictor(level, smoothing));
    const perWeight = units.perWeight / Math.sqrt(totals.unitWeight);
    const errors = new HoldOutErrors(predictors, 1 / rangeOf(totals), perWeight);
    return { cells: this.#meshes[level], finest: this.#meshes[0], smoothing, errors };
  }
}
