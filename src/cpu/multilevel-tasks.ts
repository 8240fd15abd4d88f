import type { Band } from '../core/bands.js';
import type { Cells } from '../core/scattered/frame.js';
import { type Bucket, bandShift } from '../core/scattered/multilevel/buckets.js';
import { Descent, type DescentPlan } from '../core/scattered/multilevel/descent.js';
import { levelCells } from '../core/scattered/multilevel/levels.js';
import {
  emptyLevel,
  type MomentLevel,
  raisePyramid,
  sumBucket,
} from '../core/scattered/multilevel/moments.js';
import type { Steps } from '../core/steps.js';
import { transfer } from './transfer.js';

interface State {
  finest?: MomentLevel;
  descent?: Descent;
}

/** The memory of all the rows of `pyramid`. */
export function buffersOf(pyramid: readonly MomentLevel[]): ArrayBufferLike[] {
  return pyramid.flat().flatMap((row) => (row ? [row.starts.buffer, row.sums.buffer] : []));
}

/** Adds a bucket to this worker's moments, and hands its memory back. */
export function addBucket({ cells, bucket }: { cells: Cells; bucket: Bucket }, state: State): Float64Array {
  state.finest ??= emptyLevel(cells);
  sumBucket(state.finest, cells, bucket);
  return transfer(bucket.points, [bucket.points.buffer]);
}

/** Gives up this worker's moments, with as many levels above them as its own bands determine. */
export function* releaseMoments(cells: Cells, state: State): Steps<MomentLevel[]> {
  const sizes = levelCells(cells).slice(0, bandShift(cells) + 1);
  const pyramid = yield* raisePyramid([state.finest ?? emptyLevel(cells)], sizes);
  state.finest = undefined;
  return transfer(pyramid, buffersOf(pyramid));
}

export function* descendBand(
  { plan, pyramid, band }: { plan: DescentPlan; pyramid: MomentLevel[]; band: Band },
  state: State,
): Steps<Float64Array> {
  state.descent ??= new Descent(plan);
  const nodes = yield* state.descent.fit(pyramid, band);
  return transfer(nodes, [nodes.buffer]);
}
