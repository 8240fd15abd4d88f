// Reads the input, once, into runs of checked points in the store.
import { type Flow, settled } from '../../core/flow.js';
import type { Domain } from '../../core/scattered/frame.js';
import type { Scan } from '../../core/scattered/multilevel/survey.js';
import {
  allocatePoints,
  chunksOf,
  copyPoints,
  countPoints,
  type PointColumns,
  PointScan,
  type PointSource,
  type ScatteredPoints,
  slicePoints,
} from '../../core/scattered/points.js';
import type { Piece, Store } from '../store.js';
import { BYTES_PER_POINT, type Context, progressIn } from './context.js';

/** The points in a run: a few megabytes, and a few milliseconds for each task. */
export const RUN: number = 2 ** 17;

/** With no count to go by, reading shows as half done after this many points. */
const GUESSED_POINTS: number = 2 ** 23;

/** A point is surveyed, sorted and summed, whatever the cells turn out to be. */
const LEAST_WORK_PER_POINT: number = 4;

export interface Run {
  /** The index of its first point, and the number of its points. */
  readonly first: number;
  readonly count: number;
  /** x, y, z and perhaps the weights. */
  readonly columns: readonly Piece[];
}

export interface ReadPoints {
  readonly scan: Scan;
  readonly runs: readonly Run[];
  readonly isWeighted: boolean;
  readonly warnings: readonly string[];
}

/** A copy of a run's points, all in one buffer. */
export function* pointsOf(store: Store, { count, columns }: Run): Flow<PointColumns> {
  const { buffer } = yield* store.gather(columns);
  const [x, y, z, weights] = columns.map((_, k) => new Float64Array(buffer, 8 * count * k, count));
  return { x, y, z, weights };
}

export function* readRuns(
  context: Context,
  input: ScatteredPoints | PointSource,
  domain?: Domain,
): Flow<ReadPoints> {
  const total = typeof input === 'function' ? undefined : countPoints(input);
  const [scan, writer] = [new PointScan(domain), new RunWriter(context.store, total)];
  function* take(chunk: ScatteredPoints): Flow<void> {
    for (const slice of scan.slices(chunk)) {
      context.store.expected = BYTES_PER_POINT * (total ?? scan.count);
      yield* writer.add(slice);
      // Workers start while the rest is read.
      if (scan.count >= RUN) context.backend.expect(LEAST_WORK_PER_POINT * scan.count);
      yield progressIn('read', scan.seen / (total ?? scan.seen + GUESSED_POINTS));
    }
  }
  yield* typeof input === 'function' ? eachChunk(input, take) : take(input);
  yield* writer.end();
  const { count, heights, warnings } = scan;
  const units = { reference: heights[0] / 2 + heights[1] / 2, perWeight: 1 / writer.heaviest };
  const isWeighted = writer.runs.some(({ columns }) => columns.length > 3);
  return { scan: { count, domain: scan.finish(), heights, units }, runs: writer.runs, isWeighted, warnings };
}

/** A flow's `for await`. */
function* eachChunk(source: PointSource, take: (chunk: ScatteredPoints) => Flow<void>): Flow<void> {
  const chunks = (async function* (): AsyncGenerator<ScatteredPoints, void> {
    yield* chunksOf(source);
  })();
  try {
    for (let next = yield* settled(chunks.next()); !next.done; next = yield* settled(chunks.next())) {
      yield* take(next.value);
    }
  } finally {
    // A stalled source must not hold up an abort, so it is closed when it wakes.
    chunks.return().catch(() => {});
  }
}

/** Gathers slices of any length into runs. */
class RunWriter {
  readonly runs: Run[] = [];
  /** The greatest weight, where a point without one has 1. */
  heaviest: number = 0;
  readonly #store: Store;
  readonly #capacity: number;
  #points: PointColumns | undefined;
  #count: number = 0;

  constructor(store: Store, total: number = RUN) {
    this.#store = store;
    this.#capacity = Math.min(total, RUN);
  }

  *add(slice: PointColumns): Flow<void> {
    const { x, weights } = slice;
    for (let k = 0; k < (weights?.length ?? Math.min(x.length, 1)); k++) {
      this.heaviest = Math.max(this.heaviest, weights ? weights[k] : 1);
    }
    for (let from = 0; from < x.length; ) {
      this.#points ??= allocatePoints(this.#capacity, false);
      if (weights && !this.#points.weights) {
        this.#points = { ...this.#points, weights: new Float64Array(this.#capacity).fill(1, 0, this.#count) };
      }
      const taken = slicePoints(slice, from, from + this.#capacity - this.#count);
      copyPoints(taken, this.#points, this.#count);
      this.#count += taken.x.length;
      from += taken.x.length;
      if (this.#count === this.#capacity) yield* this.end();
    }
  }

  /** Stores the run in hand. */
  *end(): Flow<void> {
    if (!this.#points || this.#count === 0) return;
    const { x, y, z, weights } = slicePoints(this.#points, 0, this.#count);
    const columns: Piece[] = [];
    for (const column of weights ? [x, y, z, weights] : [x, y, z])
      columns.push(yield* this.#store.put(column));
    this.runs.push({ first: this.runs.length * this.#capacity, count: this.#count, columns });
    this.#count = 0;
  }
}
