import { type Flow, settled } from '../core/flow.js';
import type { Job } from '../core/job.js';
import { Assembly } from '../core/scattered/local/assembly.js';
import { binPoints } from '../core/scattered/local/bins.js';
import type { LocalPlan } from '../core/scattered/local/plan.js';
import type { PointColumns } from '../core/scattered/points.js';
import { fitLayout } from '../core/triangular/layout.js';
import type { Fitter, LocalBackend } from '../fit/local/backend.js';
import { assemblingFitter, hostExtender } from '../fit/local/in-thread.js';
import { BINNED, COVERED, progressAt } from '../fit/local/progress.js';
import type { Workers } from './pool.js';
import type { Team } from './team.js';

/** The triangles in one worker's task: some tens of milliseconds. */
const TASK_SLOTS: Readonly<Record<LocalPlan['options']['method'], number>> = {
  polynomial: 2048,
  hybrid: 128,
  rbf: 256,
};

/** The most points copied to workers in all, where memory cannot be shared: about 1 GiB. */
const MAX_COPIED_POINTS: number = 2 ** 25;

/** Stage 1 across the workers, in bands of at most `bandLength` numbers, and stage 2 in this thread. */
export function onWorkers(
  job: Job,
  workers: Workers,
  plan: LocalPlan,
  points: PointColumns,
  bandLength?: number,
): LocalBackend<Assembly> {
  return {
    fitsOn: 'cpu',
    extendsOn: 'cpu',
    *bin(): Flow<Fitter<Assembly>> {
      const team = yield* settled(startLocalTeam(job, workers, plan, points));
      return teamFitter(job, team, plan, new Assembly(plan.extension, bandLength));
    },
    extender: () => hostExtender(plan),
  };
}

/** Bins the points and hands them to as many workers as will pay. */
async function startLocalTeam(
  job: Job,
  workers: Workers,
  plan: LocalPlan,
  points: PointColumns,
): Promise<Team> {
  const { rows, fitsPerRow } = fitLayout(plan.extension);
  const slots = rows * fitsPerRow;
  const taskSlots = TASK_SLOTS[plan.options.method];
  const shared = typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;
  const allocate = shared ? (bytes: number): ArrayBufferLike => new SharedArrayBuffer(bytes) : undefined;
  const useful = Math.min(slots / taskSlots, shared ? Infinity : MAX_COPIED_POINTS / plan.pointCount);
  const [team, binned] = await Promise.all([
    workers.team(useful >= 2 && useful),
    job.run(binPoints(plan, points, allocate), COVERED, BINNED),
  ]);
  await team.all('holdBinnedPoints', () => ({ plan, points: binned }));
  return team;
}

function teamFitter(job: Job, team: Team, plan: LocalPlan, assembly: Assembly): Fitter<Assembly> {
  const taskSlots = TASK_SLOTS[plan.options.method];
  let done = 0;
  return assemblingFitter(assembly, function* (band) {
    const slotOf = (task: number): number => Math.min(band.endSlot, band.firstSlot + task * taskSlots);
    yield team.map(
      'fitTriangles',
      Math.ceil((band.endSlot - band.firstSlot) / taskSlots),
      (task) => ({ from: slotOf(task), to: slotOf(task + 1) }),
      (fitted, task) => {
        assembly.store(band, slotOf(task), fitted);
        done += fitted.outcomes.length;
        job.progress('fit', progressAt(plan, done));
      },
    );
  });
}
