// The same inspection for the local methods, whose points are all at hand.
import type { Flow } from '../../core/flow.js';
import type { Job } from '../../core/job.js';
import type { CheckedLocalOptions } from '../../core/scattered/options.js';
import type { PreparedPoints } from '../../core/scattered/points.js';
import { IN_THIS_THREAD } from '../multilevel/backend.js';
import { allPoints, runsOver } from '../multilevel/runs.js';
import { Store } from '../store.js';
import { type Findings, inspect } from './inspect.js';

/** No mesh is chosen from the sample, so the small one will do. */
const NO_CHOICE = { cells: [1, 1], smoothing: 0 } as const;

/** The points to fit, and what to report of their outliers. */
export function* inspectPrepared(
  job: Job,
  prepared: PreparedPoints,
  { domain, outliers }: CheckedLocalOptions,
): Flow<{ prepared: PreparedPoints; findings: Findings }> {
  const context = { job, backend: IN_THIS_THREAD, store: new Store() };
  const all = runsOver(prepared);
  const { read, findings } = yield* inspect(context, all, { ...NO_CHOICE, domain, outliers });
  if (read === all) return { prepared, findings };
  const points = yield* allPoints(context.store, read);
  return {
    prepared: { ...prepared, points, domain: read.scan.domain, heights: read.scan.heights },
    findings,
  };
}
