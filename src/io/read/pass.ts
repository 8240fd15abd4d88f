import { Job } from '../../core/job.js';
import type { PointColumns } from '../../core/scattered/points.js';
import type { Workers } from '../../cpu/pool.js';
import { type CoordinateSystem, isHorizontal } from '../crs.js';
import { pointsWithin } from './bounds.js';
import { joinedAtDateline, longitudesNear, passesDateline, watchingDateline } from './dateline.js';
import { Decoders } from './decoders.js';
import { addClassCounts, noiseWarnings } from './las/classes.js';
import type { ReadPlan } from './options.js';
import { withoutPlaceholders } from './placeholders.js';
import { emptyTally, type Reader, type Tally } from './reader.js';
import type { Replay } from './second-look.js';

/** Files that have been opened together. */
export interface OpenFiles {
  readonly readers: readonly Reader[];
  readonly crs: CoordinateSystem | undefined;
  readonly plan: ReadPlan;
}

/** A step of a pass. It may read the steps before it twice, and says what it did in `tally`. */
type Stage = (replay: Replay, tally: Tally) => AsyncIterable<PointColumns>;

/** One pass over all the files, which fills in `tally`. LAZ is decoded on `workers`, if a fit lends them. */
export async function* readPass(
  files: OpenFiles,
  tally: Tally,
  workers?: Workers,
): AsyncGenerator<PointColumns> {
  const { readers, plan } = files;
  const job = new Job(plan);
  const compressed = readers.reduce((sum, { compressedPoints = 0 }) => sum + compressedPoints, 0);
  const decoders = new Decoders(job, compressed, workers, plan);

  async function* read(notes: Tally): AsyncGenerator<PointColumns> {
    for (const [i, reader] of readers.entries()) {
      for await (const { points, fraction, classCounts } of reader.batches(notes, decoders)) {
        addClassCounts(notes.classCounts, classCounts);
        job.progress('read', (i + fraction) / readers.length);
        await job.pause();
        yield points;
      }
    }
    notes.warnings.push(...noiseWarnings(plan, notes.classCounts));
  }

  let pass: (notes: Tally) => AsyncIterable<PointColumns> = read;
  for (const stage of stagesOf(files)) {
    const before = pass;
    pass = (notes) => stage((first) => before(first ? notes : emptyTally()), notes);
  }
  try {
    for await (const { x, y, z } of pass(tally)) if (x.length > 0) yield { x, y, z };
  } finally {
    decoders.close();
  }
}

function stagesOf({ crs, plan }: OpenFiles): Stage[] {
  const { axes, placeholders, dateline, bounds } = plan;
  const geographic = crs?.geographic === true;
  const joins = dateline === 'join' || (dateline === 'auto' && geographic);
  const stages: Stage[] = [];
  if (axes === 3 && placeholders !== 'keep') {
    stages.push((replay, tally) => withoutPlaceholders(replay, placeholders, tally));
  }
  if (bounds) {
    const turns = joins && passesDateline(bounds);
    stages.push(async function* (replay) {
      for await (const points of replay(true)) {
        yield pointsWithin(turns ? { ...points, x: longitudesNear(points.x, bounds) } : points, bounds);
      }
    });
  } else if (joins) stages.push(joinedAtDateline);
  else if (dateline !== 'keep' && (geographic || !isHorizontal(crs))) {
    stages.push((replay, tally) => watchingDateline(replay, geographic, tally));
  }
  return stages;
}
