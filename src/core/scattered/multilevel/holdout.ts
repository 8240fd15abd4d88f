import type { Steps } from '../../steps.js';
import { type PointColumns, slicePoints } from '../points.js';
import { hash, PATCH_CORE, pointsAt, pointsWhere, type Sample, VALIDATION_SAMPLE } from './sample.js';

/** Held-back points, in an order that is random but does not depend on the input's. */
export interface Tests {
  readonly singles: PointColumns;
  /** Whole small blocks. They tell a fit that follows the ground from one that follows a track's own noise. */
  readonly gaps: PointColumns;
}

/** One split of a sample. */
export interface Fold {
  readonly training: PointColumns;
  /** Tests all over the domain. */
  readonly everywhere: Tests;
  /** Tests where the sample has all the points, for cells finer than its thinned part can support. */
  readonly inPatches: Tests;
}

const SINGLE_SHARE: number = 1 / 12;
const GAP_SHARE: number = 1 / 24;
/** The points in a gap, were they spread evenly. */
const POINTS_PER_GAP: number = 6;
/** Small samples are split several ways, towards this many points in all. */
const POOLED_POINTS: number = 4096;
/** Patches that hold fewer tests have missed the data. */
const FEWEST_TESTS: number = 128;

/** Splits a sample, with so many different `positions` and drawn from `count` points, into training and test points. */
export function* foldsOf(sample: Sample, positions: number, count: number): Steps<Fold[]> {
  const { extent } = sample;
  const folds = Math.min(1 / SINGLE_SHARE, Math.ceil(POOLED_POINTS / positions));
  const [width, height] = [extent.x, extent.y].map(([min, max]) => max - min);
  const repeats = Math.round(sample.x.length / positions);
  const blocks = count / repeats / POINTS_PER_GAP;
  const across = Math.min(Math.max(Math.sqrt((blocks * width) / height), 1), blocks);
  const [perX, perY] = [across / width, blocks / across / height];
  const [left, bottom] = [extent.x[0], extent.y[0]];

  const { x, y, chance } = sample;
  const [own, ofBlock] = [new Float32Array(x.length), new Float32Array(x.length)];
  for (let i = 0; i < x.length; i++) {
    own[i] = hash(chance[i] * 2 ** 24, 1);
    ofBlock[i] = hash(((x[i] - left) * perX + Math.SQRT2) | 0, ((y[i] - bottom) * perY + Math.SQRT2) | 0);
  }
  const made: Fold[] = [];
  while (made.length < folds) made.push(yield* split(sample, own, ofBlock, made.length));
  return made;
}

function* split(sample: Sample, own: Float32Array, ofBlock: Float32Array, fold: number): Steps<Fold> {
  const { chance, remoteness, share } = sample;
  const inGap = (i: number): boolean => Math.floor(ofBlock[i] / GAP_SHARE) === fold;
  const isSingle = (i: number): boolean => Math.floor(own[i] / SINGLE_SHARE) === fold;
  const testsWhere = (counts: (i: number) => boolean): Tests => ({
    singles: inOrderOf(own, sample, (i) => isSingle(i) && !inGap(i) && counts(i)),
    gaps: inOrderOf(ofBlock, sample, (i) => inGap(i) && counts(i)),
  });
  yield { stage: 'choose', fraction: 0 };
  const everywhere = testsWhere((i) => chance[i] <= share);
  const inPatches = share < 1 ? testsWhere((i) => remoteness[i] <= PATCH_CORE * share) : everywhere;
  yield { stage: 'choose', fraction: 0 };
  return {
    training: pointsWhere(sample, (i) => !isSingle(i) && !inGap(i)),
    everywhere,
    inPatches: inPatches.singles.x.length < FEWEST_TESTS ? everywhere : inPatches,
  };
}

function inOrderOf(marks: Float32Array, sample: Sample, keeps: (i: number) => boolean): PointColumns {
  // One float64 holds 23 bits of the mark, 12 that order the points of a block, and 18 of the index.
  const keys: number[] = [];
  for (let i = 0; i < marks.length; i++) {
    if (!keeps(i)) continue;
    const inBlock = Math.floor(sample.chance[i] * 2 ** 23) % 2 ** 12;
    keys.push((Math.floor(marks[i] * 2 ** 23) * 2 ** 12 + inBlock) * VALIDATION_SAMPLE + i);
  }
  const sorted = new Float64Array(keys).sort();
  return mergeRepeats(pointsAt(sample, new Int32Array(sorted.map((key) => key % VALIDATION_SAMPLE))));
}

/** Replaces each run of readings at one position by their mean, in place: together they are only one test. */
function mergeRepeats(points: PointColumns): PointColumns {
  const { x, y, z, weights } = points;
  let count = 0;
  for (let from = 0, to = 0; from < x.length; from = to, count++) {
    let [height, weight] = [0, 0];
    for (; x[to] === x[from] && y[to] === y[from]; to++) {
      const share = weights ? (weights[to] / weights[from]) ** 2 : 1;
      height += share * z[to];
      weight += share;
    }
    x[count] = x[from];
    y[count] = y[from];
    z[count] = height / weight;
    if (weights) weights[count] = weights[from] * Math.sqrt(weight / (to - from));
  }
  return slicePoints(points, 0, count);
}
