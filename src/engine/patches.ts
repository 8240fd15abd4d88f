import {
  countPatchPoints,
  type PatchOptions,
  type PatchPoints,
  patchFields,
  patchOptions,
  screenPatchPoints,
} from '../core/bezier/patch-queries.js';
import type { BezierPatches } from '../core/bezier/patches.js';
import { SplineError } from '../core/errors.js';
import type { Job } from '../core/job.js';
import { checkObject, integerIn } from '../core/options.js';
import type { JobOptions } from '../core/steps.js';
import { evaluateOnCpu } from '../cpu/evaluate.js';
import type { Workers } from '../cpu/pool.js';
import { evaluatePatches, type PatchCall } from '../gpu/bezier/evaluate.js';
import type { Target } from '../gpu/evaluate/deliver.js';
import type { GpuScope } from '../gpu/scope.js';
import { checkStorage, isGpuBuffer } from './queries.js';
import { type Filler, type Outcome, type ResultOptions, Results, splineOptions } from './results.js';
import { FEW_RESULTS, type Runner } from './runner.js';

/** Places on patches, in storage buffers on the engine's device. A patch that does not exist gives NaN. */
export interface PatchBufferPoints {
  /** The patch numbers, as u32. */
  readonly patch: GPUBuffer;
  /** Float32. */
  readonly u: GPUBuffer;
  /** Float32. */
  readonly v: GPUBuffer;
  /** The number of queries. Default: as many as `patch` holds. */
  readonly count?: number;
}

/** Sends points of patches to a buffer on the engine's device, with nothing read back. */
export interface PatchBufferTarget {
  /** A storage buffer. It gets float32 numbers from its start, the fields of each query side by side. */
  readonly into: GPUBuffer;
  /** Subtracted from the values before they are rounded: a number, or `[x, y, z]` for patches in space. */
  readonly valueOrigin?: number | readonly [x: number, y: number, z: number];
}

/** `engine.evaluate` for Bézier patches. */
export async function evaluatePatchesOn(
  runner: Runner,
  patches: BezierPatches,
  given: PatchPoints | PatchBufferPoints,
  settings: PatchOptions & JobOptions & ResultOptions = {},
): Promise<object> {
  checkObject('points', given);
  checkObject('options', settings);
  const options = patchOptions(splineOptions(settings));
  const points = inBuffers(given) ? { buffers: given } : { arrays: given };
  const count = inBuffers(given) ? countBuffered(given) : countPatchPoints(given);
  const results = new Results(settings, patchFields(patches.dimension, options), count);
  const call = { patches, points, options, origin: results.origin };
  const filler: Filler = {
    suitsCpu: count * patches.degree < FEW_RESULTS,
    cpu: inBuffers(given) ? undefined : (job, workers, arrays) => onCpu(job, workers, call, given, arrays),
    gpu: (job, gpu, target) => onGpu(job, gpu, call, target),
  };
  return runner.run(settings, results.work(filler));
}

function inBuffers(points: PatchPoints | PatchBufferPoints): points is PatchBufferPoints {
  return isGpuBuffer(points.patch);
}

function countBuffered(points: PatchBufferPoints): number {
  const count = integerIn('count', points.count ?? Math.floor(points.patch.size / 4), 0);
  for (const name of ['patch', 'u', 'v'] as const) checkStorage(name, points[name], 4 * count);
  return count;
}

async function onCpu(
  job: Job,
  workers: Workers,
  call: PatchCall,
  points: PatchPoints,
  arrays: Record<string, Float64Array>,
): Promise<Outcome> {
  const { patches } = call;
  let outside = 0;
  // Screening here lets messages count from the start of the call. What is left is only to be evaluated.
  const slice = (from: number, to: number): Record<string, Float64Array> => {
    const queries = screenPatchPoints(points, patches.count, call.options.outside, from, to);
    outside += queries.outside;
    return { patch: new Float64Array(queries.patch), u: queries.u, v: queries.v };
  };
  const options = { ...call.options, outside: 'extrapolate' };
  await evaluateOnCpu(
    job,
    workers,
    { spline: patches, method: 'evaluate', options, units: points.u.length, unitSize: 1, slice },
    { ...arrays, outside: 0 },
  );
  return { counts: { outside } };
}

async function onGpu(job: Job, gpu: GpuScope, call: PatchCall, target: Target): Promise<Outcome> {
  const outside = await evaluatePatches(job, gpu, call, target);
  if (outside === 0 || call.options.outside !== 'throw') return { counts: { outside } };
  throw new SplineError(
    'outside-domain',
    `${outside} of the points lie outside the triangle u ≥ 0, v ≥ 0, u + v ≤ 1`,
  );
}
