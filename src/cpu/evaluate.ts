// Evaluation on the CPU: the core's own methods, on slices.
import type { Job } from '../core/job.js';
import { type Evaluated, typeNameOf } from '../core/spline-types.js';
import { evaluatorOf, type Method, type Slice } from './evaluate-tasks.js';
import type { Workers } from './pool.js';
import { transfer } from './transfer.js';

/** A call, cut into units: points, or rows of a grid. */
export interface Sliced {
  readonly spline: object;
  readonly method: Method;
  readonly options: object;
  readonly units: number;
  /** The results in one unit. */
  readonly unitSize: number;
  slice(from: number, to: number): Slice;
}

interface WritesInPlace {
  evaluateInto(queries: Slice, options: object, fields: Float64Array[]): Evaluated;
}

/** How many results a worker returns at a time: enough to hide a message, and few enough to stay in cache. */
const WORKER_SLICE: number = 2 ** 16;
/** Slices in this thread grow until they take this long. */
const SLICE_MILLISECONDS: number = 8;
/** Workers pay for the copying only if the work left would take this thread longer than this... */
const WORKER_MILLISECONDS: number = 100;
/** ...and each result takes it this long. */
const WORKER_NANOSECONDS: number = 60;

/** Copies the fields of `part` into `whole` from unit `from` of `units`, and adds up the counts. */
function merge(whole: Evaluated, part: Evaluated, from: number, units: number): void {
  for (const [name, field] of Object.entries(part)) {
    const target = whole[name] as Float64Array;
    if (typeof field === 'number') (whole[name] as number) += field;
    else if (field.buffer !== target.buffer) target.set(field, from * (target.length / units));
  }
}

/** One slice in this thread. Where a copy would show in the time, the spline writes straight to `result`. */
function evaluateHere(
  { spline, method, options, slice }: Sliced,
  from: number,
  to: number,
  result: Evaluated,
): Evaluated {
  const queries = slice(from, to);
  if (method !== 'evaluate' || !('evaluateInto' in spline))
    return evaluatorOf(spline, method, options)(queries);
  const fields = Object.values(result).flatMap((field) =>
    typeof field === 'number' ? [] : [field.subarray(from, to)],
  );
  return (spline as WritesInPlace).evaluateInto(queries, options, fields);
}

/**
 * Fills `result`. The first slices run in this thread and show what a result costs, which differs a
 * thousandfold between splines, and the workers take the rest if that pays. Either way the numbers are the same.
 */
export async function evaluateOnCpu(
  job: Job,
  workers: Workers,
  call: Sliced,
  result: Evaluated,
): Promise<void> {
  const { units, unitSize } = call;
  let length = Math.ceil(1024 / unitSize);
  let fastest = Infinity;
  let mayShare = true;
  for (let from = 0, slices = 1; from < units; slices++) {
    await job.pause();
    const to = Math.min(from + length, units);
    const start = performance.now();
    merge(result, evaluateHere(call, from, to, result), from, units);
    const elapsed = performance.now() - start;
    fastest = Math.min(fastest, elapsed / (to - from));
    from = to;
    job.progress('evaluate', from / units);
    if (elapsed < SLICE_MILLISECONDS) length = Math.min(2 * length, Math.ceil(2 ** 17 / unitSize));
    const pays =
      fastest * (units - from) > WORKER_MILLISECONDS && (1e6 * fastest) / unitSize > WORKER_NANOSECONDS;
    // The earliest slices also pay for compiling and for the spline's tables.
    if (mayShare && slices >= 8 && pays) {
      if (await shareOut(job, workers, call, from, fastest, result)) return;
      mayShare = false;
    }
  }
}

/** Gives the units from `first` on to the workers, if there are any. A unit takes `milliseconds`. */
async function shareOut(
  job: Job,
  workers: Workers,
  { spline, method, options, units, unitSize, slice }: Sliced,
  first: number,
  milliseconds: number,
  result: Evaluated,
): Promise<boolean> {
  const team = await workers.team(((units - first) * milliseconds) / 25);
  if (team.size < 2) return false;
  await team.all('holdSpline', () => ({ type: typeNameOf(spline), parts: { ...spline }, method, options }));
  const length = Math.ceil(Math.min(WORKER_SLICE / unitSize, 50 / milliseconds));
  const count = Math.ceil((units - first) / length);
  let done = 0;
  const inputOf = (index: number): Slice => {
    const from = first + index * length;
    const columns = Object.entries(slice(from, Math.min(from + length, units)));
    const copies = Object.fromEntries(columns.map(([name, column]) => [name, column.slice()]));
    return transfer(
      copies,
      Object.values(copies).map(({ buffer }) => buffer),
    );
  };
  await team.map('evaluateSlice', count, inputOf, (part, index) => {
    merge(result, part, first + index * length, units);
    job.progress('evaluate', (first + ((units - first) * ++done) / count) / units);
  });
  return true;
}
