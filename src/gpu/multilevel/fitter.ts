import type { Job } from '../../core/job.js';
import type { Frame } from '../../core/scattered/frame.js';
import type { Units } from '../../core/scattered/multilevel/buckets.js';
import type { DescentPlan } from '../../core/scattered/multilevel/descent.js';
import { DESCENDED, SUMMED } from '../../core/scattered/multilevel/fit.js';
import { levelCells } from '../../core/scattered/multilevel/levels.js';
import { type PointColumns, slicePoints } from '../../core/scattered/points.js';
import type { TriangularSpline } from '../../core/triangular/spline.js';
import type { GpuScope } from '../scope.js';
import { DeviceExtension } from '../triangular/extension.js';
import { Batch } from './batch.js';
import { descendOnDevice, deviceBands } from './descent.js';
import { DeviceLevel } from './level.js';

/** A batch is uploaded in one go, which holds the thread. */
const MOST_BATCH_POINTS: number = 2 ** 19;

/** The multilevel fit on a device. The points go up once, and only the finished spline comes back. */
export class DeviceFitter {
  readonly #job: Job;
  readonly #gpu: GpuScope;
  readonly #frame: Frame;
  readonly #coverage: Uint8Array;
  readonly #capacity: number;
  /** Batches wait while points are fewer than cells: if they end by then, empty cells need no memory. */
  readonly #batches: Batch[] = [];
  #finest: DeviceLevel | undefined;
  #heightUnit: number = 0;

  constructor(job: Job, gpu: GpuScope, frame: Frame) {
    this.#job = job;
    this.#gpu = gpu;
    this.#frame = frame;
    this.#coverage = new Uint8Array(frame.cells[0] * frame.cells[1]);
    this.#capacity = Math.min(MOST_BATCH_POINTS, Math.floor(gpu.limits.bindingBytes / 16));
  }

  async add(points: PointColumns, units: Units): Promise<void> {
    // Any unit does for heights that all equal the reference, so the first that differ can set it.
    this.#heightUnit ||= points.z.reduce((most, z) => Math.max(most, Math.abs(z - units.reference)), 0);
    for (let from = 0; from < points.x.length; ) {
      const batch = await this.#batchWithRoom();
      const taken = slicePoints(points, from, from + batch.room);
      batch.add(taken, units, this.#heightUnit || 1, this.#coverage);
      from += taken.x.length;
    }
  }

  async flush(): Promise<void> {
    await this.#sumBatches((cell) => this.#coverage[cell] !== 0);
  }

  async finish(plan: DescentPlan): Promise<TriangularSpline> {
    const [job, gpu, unit] = [this.#job, this.#gpu, this.#heightUnit || 1];
    const timed = (name: string, work: () => Promise<void>): Promise<void> =>
      job.stage(name, 'gpu', () => work().then(() => gpu.finish()));
    await timed('moments', async () => {});

    const pyramid = [this.#finest as DeviceLevel];
    await timed('pyramid', async () => {
      for (const _ of levelCells(this.#frame.cells).slice(1)) {
        pyramid.push(await pyramid[pyramid.length - 1].coarsened());
        job.progress('pyramid', SUMMED);
        await job.pause();
      }
    });

    const { heights, trend, unitWeight } = plan.totals;
    const totals = {
      heights: [heights[0] / unit, heights[1] / unit] as const,
      trend: [trend[0] / unit, trend[1] / unit, trend[2] / unit] as const,
      unitWeight,
    };
    const extension = new DeviceExtension(gpu, plan.extension, { offset: plan.reference, scale: unit });
    await timed('descend', async () => {
      for (const band of deviceBands(pyramid[0], plan.extension.smoothness)) {
        const cubics = descendOnDevice(gpu, { ...plan, totals }, pyramid, band);
        await extension.add(cubics, band.from, band.to);
        gpu.release(cubics);
        await gpu.pace();
        job.progress('descend', SUMMED + ((DESCENDED - SUMMED) * band.to) / this.#frame.cells[1]);
      }
    });
    return job.stage('read', 'gpu', () => extension.finish(this.#frame.domain, this.#coverage));
  }

  async #batchWithRoom(): Promise<Batch> {
    const batches = this.#batches;
    if (
      batches.at(-1)?.room === 0 &&
      batches.length * this.#capacity >= (this.#finest ? 0 : this.#coverage.length)
    ) {
      await this.#sumBatches(() => true);
      batches.length = 1;
    }
    if (!batches.at(-1)?.room) batches.push(new Batch(this.#frame, this.#capacity));
    return batches[batches.length - 1];
  }

  async #sumBatches(stored: (cell: number) => boolean): Promise<void> {
    this.#finest ??= new DeviceLevel(this.#gpu, this.#frame.cells, stored);
    await this.#job.pause();
    for (const batch of this.#batches) await batch.sumInto(this.#gpu, this.#finest);
  }
}
