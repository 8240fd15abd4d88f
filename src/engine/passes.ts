import type { Job } from '../core/job.js';
import type { Domain } from '../core/scattered/frame.js';
import {
  copyOf,
  countPoints,
  type PointColumns,
  PointScan,
  type PointSource,
  type ScatteredPoints,
} from '../core/scattered/points.js';
import { chunksOf } from './collect.js';

/** A source of at most this many points is read only once. They take 50 MB. */
const MOST_KEPT_POINTS: number = 2 ** 21;

/** With no count to go by, a pass shows as half done after this many points. */
const GUESSED_POINTS: number = 2 ** 22;

type Visit = (points: PointColumns) => void | Promise<void>;

/** Reads points as often as a fit needs, in checked slices, in memory that does not grow with a source. */
export class Passes {
  readonly #job: Job;
  readonly #input: ScatteredPoints | PointSource;
  readonly #domain: Domain | undefined;
  #first: PointScan | undefined;
  #kept: PointColumns[] | undefined;

  constructor(job: Job, input: ScatteredPoints | PointSource, domain?: Domain) {
    this.#job = job;
    this.#input = input;
    this.#domain = domain;
  }

  /** Shows every point in the domain to `visit`, as the given part of the job. `again` if a pass follows. */
  async read(stage: string, from: number, to: number, again: boolean, visit: Visit): Promise<PointScan> {
    const progress = (share: number): void => this.#job.progress(stage, from + (to - from) * share);
    if (this.#first && this.#kept) {
      for (const [index, slice] of this.#kept.entries()) {
        await visit(slice);
        progress((index + 1) / this.#kept.length);
        await this.#job.pause();
      }
      return this.#first;
    }
    // A stalled source must not hold up an abort.
    const scan = await this.#job.wait(this.#readInput(again && !this.#first, visit, progress));
    if (this.#first) scan.checkRepeats(this.#first, true);
    this.#first ??= scan;
    return scan;
  }

  async #readInput(keep: boolean, visit: Visit, progress: (share: number) => void): Promise<PointScan> {
    const [input, job] = [this.#input, this.#job];
    const streamed = typeof input === 'function';
    const total = streamed ? this.#first?.seen : countPoints(input);
    const scan = new PointScan(this.#domain);
    let kept: PointColumns[] | undefined = keep ? [] : undefined;
    for await (const chunk of streamed ? chunksOf(input) : [input]) {
      await job.pause();
      for (const slice of scan.slices(chunk)) {
        if (this.#first) scan.checkRepeats(this.#first, false);
        if (streamed && scan.count > MOST_KEPT_POINTS) kept = undefined;
        // A source may reuse its arrays.
        kept?.push(streamed ? copyOf(slice) : slice);
        await visit(slice);
        progress(scan.seen / (total ?? scan.seen + GUESSED_POINTS));
        await job.pause();
      }
    }
    this.#kept = kept;
    return scan;
  }
}
