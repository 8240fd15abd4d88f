import type { Job } from '../core/job.js';
import { Assembly } from '../core/scattered/local/assembly.js';
import { binPoints, coveredCells } from '../core/scattered/local/bins.js';
import {
  BINNED,
  COVERED,
  localSpline,
  progressAt,
  reportLocalFit,
  SCANNED,
} from '../core/scattered/local/fit.js';
import { type LocalPlan, planLocalFit } from '../core/scattered/local/plan.js';
import type { CheckedLocalOptions } from '../core/scattered/options.js';
import {
  type PointSource,
  type PreparedPoints,
  preparePoints,
  type ScatteredPoints,
} from '../core/scattered/points.js';
import type { ScatteredFit } from '../core/scattered/report.js';
import type { Workers } from '../cpu/pool.js';
import { collectPoints } from './collect.js';
import type { Work } from './runner.js';

/** What both backends start from. */
interface Start {
  readonly prepared: PreparedPoints;
  readonly plan: LocalPlan;
  readonly coverage: Uint8Array;
}

/** The triangles in one worker's task: some tens of milliseconds. */
const TASK_SLOTS: Readonly<Record<CheckedLocalOptions['method'], number>> = {
  polynomial: 2048,
  hybrid: 128,
  rbf: 128,
};

/** The most points copied to workers in all, where memory cannot be shared: about 1 GiB. */
const MAX_COPIED_POINTS: number = 2 ** 25;

/** The polynomial, hybrid or RBF fit, for an engine to run. */
export function localFitWork(
  input: ScatteredPoints | PointSource,
  options: CheckedLocalOptions,
): Work<ScatteredFit> {
  return {
    cpu: async (job, workers) => fitOnCpu(job, workers, await start(job, input, options)),
  };
}

function start(job: Job, input: ScatteredPoints | PointSource, options: CheckedLocalOptions): Promise<Start> {
  return job.stage('scan', 'cpu', async () => {
    const prepared = await (typeof input === 'function'
      ? collectPoints(job, input, options.domain)
      : job.run(preparePoints(input, options.domain), 0, SCANNED));
    const plan = planLocalFit(options, prepared.domain, prepared.points.x.length);
    return {
      prepared,
      plan,
      coverage: await job.run(coveredCells(plan.options, prepared.points), SCANNED, COVERED),
    };
  });
}

async function fitOnCpu(
  job: Job,
  workers: Workers,
  { prepared, plan, coverage }: Start,
): Promise<ScatteredFit> {
  const assembly = new Assembly(plan.extension);
  const slots = assembly.outcomes.length;
  const taskSlots = TASK_SLOTS[plan.options.method];
  const shared = typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;
  const useful = Math.min(slots / taskSlots, shared ? Infinity : MAX_COPIED_POINTS / plan.pointCount);
  const team = await job.stage('bin', 'cpu', async () => {
    const allocate = shared ? (bytes: number): ArrayBufferLike => new SharedArrayBuffer(bytes) : undefined;
    const [team, points] = await Promise.all([
      workers.team(useful >= 2 && useful),
      job.run(binPoints(plan, prepared.points, allocate), COVERED, BINNED),
    ]);
    await team.all('holdBinnedPoints', () => ({ plan, points }));
    return team;
  });

  let done = 0;
  for (const band of assembly.bands) {
    const slotOf = (task: number): number => Math.min(band.endSlot, band.firstSlot + task * taskSlots);
    await job.stage('fit', 'cpu', () =>
      team.map(
        'fitTriangles',
        Math.ceil((band.endSlot - band.firstSlot) / taskSlots),
        (task) => ({ from: slotOf(task), to: slotOf(task + 1) }),
        (fitted, task) => {
          assembly.store(band, slotOf(task), fitted);
          done += fitted.outcomes.length;
          job.progress('fit', progressAt(done, slots));
        },
      ),
    );
    const reached = progressAt(done, slots);
    await job.stage('extend', 'cpu', () => job.run(assembly.extend(band), reached, reached));
  }
  const spline = localSpline(plan, assembly.coefficients, coverage);
  return reportLocalFit(plan, prepared, spline, assembly.outcomes, job);
}
