import type { Band } from '../core/bands.js';
import type { Job } from '../core/job.js';
import type { Frame } from '../core/scattered/frame.js';
import { type Bucket, Buckets, type Units } from '../core/scattered/multilevel/buckets.js';
import { type DescentPlan, descentBands, rowsOfBand } from '../core/scattered/multilevel/descent.js';
import { DESCENDED, SUMMED } from '../core/scattered/multilevel/fit.js';
import { levelCells, placementOf, rowsInWindows } from '../core/scattered/multilevel/levels.js';
import { coverageOf, type MomentLevel, raisePyramid } from '../core/scattered/multilevel/moments.js';
import type { PointColumns } from '../core/scattered/points.js';
import { coefficientCount, nodeRowLength } from '../core/triangular/nodes.js';
import { TriangularSpline } from '../core/triangular/spline.js';
import { buffersOf } from './multilevel-tasks.js';
import type { Workers } from './pool.js';
import type { Team } from './team.js';
import { transfer } from './transfer.js';

/** A cell costs about as much as this many points. */
const POINTS_PER_CELL: number = 12;
/** The work, in points, that is worth a worker: some ten milliseconds. */
const WORK_PER_WORKER: number = 2 ** 18;
/** Reading waits when this many buckets for each worker are unsummed, which bounds their memory. */
const BUCKETS_IN_FLIGHT: number = 4;

/** The multilevel fit across workers. Each sums the bands dealt to it; then any of them descends any band. */
export class WorkerFitter {
  readonly #job: Job;
  readonly #workers: Workers;
  readonly #frame: Frame;
  readonly #buckets: Buckets;
  readonly #inFlight: Promise<Float64Array>[] = [];
  #team: Promise<Team> | undefined;
  #count: number = 0;

  constructor(job: Job, workers: Workers, frame: Frame) {
    this.#job = job;
    this.#workers = workers;
    this.#frame = frame;
    this.#buckets = new Buckets(frame.cells, placementOf(frame));
  }

  async add(points: PointColumns, units: Units): Promise<void> {
    this.#count += points.x.length;
    for (const bucket of this.#buckets.add(points, units)) {
      // A full bucket means many points, however many more follow.
      const team = await this.#gather(Infinity);
      this.#send(team, bucket);
      const surplus = this.#inFlight.length - BUCKETS_IN_FLIGHT * team.size;
      for (const summed of this.#inFlight.splice(0, surplus)) this.#buckets.recycle(await summed);
    }
  }

  async flush(): Promise<void> {
    const [nx, ny] = this.#frame.cells;
    const team = await this.#gather((this.#count + POINTS_PER_CELL * nx * ny) / WORK_PER_WORKER);
    for (const bucket of this.#buckets.rest()) this.#send(team, bucket);
  }

  async finish(plan: DescentPlan): Promise<TriangularSpline> {
    const [job, team] = [this.#job, await this.#gather(0)];
    const { cells, smoothness } = plan.extension;
    await job.stage('moments', 'cpu', () => Promise.all(this.#inFlight.splice(0)));
    const pyramid = await job.stage('pyramid', 'cpu', async () => {
      const [first, ...others] = await team.all('releaseMoments', () => cells);
      const joined = first.map((level, k) =>
        level.map((row, j) => row ?? others.find((other) => other[k][j])?.[k][j]),
      );
      return job.run(raisePyramid(joined, levelCells(cells)), SUMMED, SUMMED);
    });
    const coverage = coverageOf(pyramid[0], cells);

    const coefficients = new Float64Array(coefficientCount(cells, smoothness));
    const bands = descentBands(cells, smoothness, team.size);
    let done = 0;
    const inputOf = (index: number): { plan: DescentPlan; pyramid: MomentLevel[]; band: Band } => {
      const input = { plan, pyramid, band: bands[index] };
      if (team.inThread) return input;
      input.pyramid = takeRows(pyramid, plan, bands[index], bands[index + 1]);
      return transfer(input, buffersOf(input.pyramid));
    };
    await job.stage('descend', 'cpu', () =>
      team.map('descendBand', bands.length, inputOf, (nodes, index) => {
        coefficients.set(nodes, bands[index].from * nodeRowLength(cells, smoothness));
        job.progress('descend', SUMMED + ((DESCENDED - SUMMED) * ++done) / bands.length);
      }),
    );
    return TriangularSpline.adopt({ ...this.#frame, smoothness, coefficients, coverage });
  }

  /** The first call settles the size of the team. */
  #gather(useful: number): Promise<Team> {
    this.#team ??= this.#workers.team(useful >= 2 && useful);
    return this.#team;
  }

  #send(team: Team, bucket: Bucket): void {
    const input = transfer({ cells: this.#frame.cells, bucket }, [bucket.points.buffer]);
    this.#inFlight.push(team.run(bucket.band % team.size, 'addBucket', input));
  }
}

/** The rows that a band reads. They leave `pyramid`, except that those which the next band reads are copied. */
function takeRows(
  pyramid: MomentLevel[],
  { extension }: DescentPlan,
  band: Band,
  next?: Band,
): MomentLevel[] {
  const [rows, nextRows] = [rowsOfBand(extension, band), next && rowsOfBand(extension, next)];
  return pyramid.map((level, k) => {
    const { from, to } = rowsInWindows(rows[k], level.length);
    const shared = nextRows ? rowsInWindows(nextRows[k], level.length).from : to;
    const taken: MomentLevel = [];
    for (let j = from; j < to; j++) {
      const row = level[j];
      taken[j] = row && j >= shared ? { ...row, starts: row.starts.slice(), sums: row.sums.slice() } : row;
    }
    return taken;
  });
}
