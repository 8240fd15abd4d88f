import type { Job } from '../core/job.js';
import { binPoints } from '../core/scattered/local/bins.js';
import { BINNED, COVERED, progressAt } from '../core/scattered/local/fit.js';
import type { LocalPlan } from '../core/scattered/local/plan.js';
import type { FittedTriangles } from '../core/scattered/local/triangles.js';
import type { PointColumns } from '../core/scattered/points.js';
import { fitLayout } from '../core/triangular/layout.js';
import type { Workers } from './pool.js';

/** Fits the slots `[from, to)`, and hands them to `store` in runs, in any order. */
export type SlotFitter = (
  from: number,
  to: number,
  store: (slot: number, fitted: FittedTriangles) => void,
) => Promise<void>;

/** The triangles in one worker's task: some tens of milliseconds. */
const TASK_SLOTS: Readonly<Record<LocalPlan['options']['method'], number>> = {
  polynomial: 2048,
  hybrid: 128,
  rbf: 256,
};

/** The most points copied to workers in all, where memory cannot be shared: about 1 GiB. */
const MAX_COPIED_POINTS: number = 2 ** 25;

/** Bins the points and hands them to as many workers as will pay. */
export async function startLocalTeam(
  job: Job,
  workers: Workers,
  plan: LocalPlan,
  points: PointColumns,
): Promise<SlotFitter> {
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

  let done = 0;
  return (from, to, store) => {
    const slotOf = (task: number): number => Math.min(to, from + task * taskSlots);
    return team.map(
      'fitTriangles',
      Math.ceil((to - from) / taskSlots),
      (task) => ({ from: slotOf(task), to: slotOf(task + 1) }),
      (fitted, task) => {
        store(slotOf(task), fitted);
        done += fitted.outcomes.length;
        job.progress('fit', progressAt(done, slots));
      },
    );
  };
}
