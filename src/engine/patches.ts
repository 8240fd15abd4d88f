import {
  countPatchPoints,
  type PatchOptions,
  type PatchPoints,
  type PatchValues,
  patchFields,
  patchOptions,
  screenPatchPoints,
} from '../core/bezier/patch-queries.js';
import type { BezierPatches } from '../core/bezier/patches.js';
import { SplineError } from '../core/errors.js';
import { allocating, type Job } from '../core/job.js';
import { checkObject, integerIn, invalidOption } from '../core/options.js';
import type { JobOptions } from '../core/steps.js';
import { evaluateOnCpu } from '../cpu/evaluate.js';
import type { Workers } from '../cpu/pool.js';
import { type PatchChunk, PatchPass } from '../gpu/bezier/patches.js';
import type { Span } from '../gpu/buffers.js';
import { ranges } from '../gpu/evaluate/tiling.js';
import type { GpuScope } from '../gpu/scope.js';
import type { BufferValues } from './evaluate.js';
import { checkStorage, isGpuBuffer } from './queries.js';
import type { Runner } from './runner.js';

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

type Options = PatchOptions & JobOptions & Partial<PatchBufferTarget>;

/** The checked arguments of one call. */
interface Call {
  readonly patches: BezierPatches;
  readonly points: PatchPoints | PatchBufferPoints;
  readonly count: number;
  readonly options: Required<PatchOptions>;
  readonly target?: { readonly buffer: GPUBuffer; readonly origin: readonly number[] };
}

/** `engine.evaluate` for Bézier patches. */
export async function evaluatePatchesOn(
  runner: Runner,
  patches: BezierPatches,
  points: PatchPoints | PatchBufferPoints,
  options: Options = {},
): Promise<PatchValues | BufferValues> {
  const call = checkCall(patches, points, options);
  const gpu = (job: Job, scope: GpuScope): Promise<PatchValues | BufferValues> => onGpu(job, scope, call);
  if (call.target || inBuffers(points)) return runner.run(options, { gpu });
  return runner.run(options, { gpu, cpu: (job, workers) => onCpu(job, workers, call, points) });
}

function inBuffers(points: PatchPoints | PatchBufferPoints): points is PatchBufferPoints {
  return isGpuBuffer(points.patch);
}

function checkCall(patches: BezierPatches, points: Call['points'], given: Options): Call {
  checkObject('points', points);
  checkObject('options', given);
  const { signal: _signal, onProgress: _onProgress, into, valueOrigin, ...rest } = given;
  const call = {
    patches,
    points,
    options: patchOptions(rest),
    count: inBuffers(points) ? countBuffered(points) : countPatchPoints(points),
  };
  const origin = valueOrigin === undefined ? [0, 0, 0].slice(-patches.dimension) : [valueOrigin].flat();
  if (
    origin.length !== patches.dimension ||
    !origin.every(Number.isFinite) ||
    (valueOrigin !== undefined && !into)
  ) {
    throw invalidOption(
      'valueOrigin',
      `${patches.dimension === 1 ? 'a finite number' : 'finite [x, y, z]'}, given with into`,
      valueOrigin,
    );
  }
  if (into === undefined) return call;
  const stride = patchFields(patches.dimension, call.options).reduce((sum, { width }) => sum + width, 0);
  checkStorage('into', into, 4 * stride * call.count);
  return { ...call, target: { buffer: into, origin } };
}

function countBuffered(points: PatchBufferPoints): number {
  const count = integerIn('count', points.count ?? Math.floor(points.patch.size / 4), 0);
  for (const name of ['patch', 'u', 'v'] as const) checkStorage(name, points[name], 4 * count);
  return count;
}

function allocate({ patches, options, count }: Call): Record<string, Float64Array> {
  const fields = patchFields(patches.dimension, options);
  return allocating(`${count} results`, () =>
    Object.fromEntries(fields.map(({ name, width }) => [name, new Float64Array(width * count)])),
  );
}

async function onCpu(job: Job, workers: Workers, call: Call, points: PatchPoints): Promise<PatchValues> {
  const { patches, count } = call;
  let outside = 0;
  // Screening here lets messages count from the start of the call. What is left is only to be evaluated.
  const slice = (from: number, to: number): Record<string, Float64Array> => {
    const queries = screenPatchPoints(points, patches.count, call.options.outside, from, to);
    outside += queries.outside;
    return { patch: new Float64Array(queries.patch), u: queries.u, v: queries.v };
  };
  const options = { ...call.options, outside: 'extrapolate' };
  const result = { ...allocate(call), outside: 0 };
  await evaluateOnCpu(
    job,
    workers,
    { spline: patches, method: 'evaluate', options, units: count, unitSize: 1, slice },
    result,
  );
  return { ...result, outside } as PatchValues;
}

async function onGpu(job: Job, gpu: GpuScope, call: Call): Promise<PatchValues | BufferValues> {
  const { patches, points, count, options, target } = call;
  // Arrays are screened in float64, exactly as in the core. Only the kernel can screen buffers.
  const pass = new PatchPass(
    gpu,
    patches,
    inBuffers(points) ? options : { ...options, outside: 'extrapolate' },
  );
  const fields = target ? {} : allocate(call);
  const bytes = 4 * pass.stride;
  let outside = 0;
  for (const [from, to] of ranges(count, pass.chunkLength)) {
    const chunk = inBuffers(points) ? bindChunk(points, from, to) : uploadChunk(gpu, call, points, from, to);
    const size = bytes * (to - from);
    const results = target ? { buffer: target.buffer, offset: bytes * from, size } : gpu.scratch(size);
    outside += chunk.outside;
    pass.record(to - from, chunk.spans, results, target?.origin);
    if (target) await gpu.pace();
    else
      await gpu.view(results, (stored) => pass.widen(new Float32Array(stored), from, Object.values(fields)));
    for (const span of [results, ...Object.values(chunk.spans)]) gpu.release(span);
    job.progress('evaluate', to / count);
  }
  if (inBuffers(points) && (!target || options.outside === 'throw')) outside = await pass.countOutside();
  if (outside > 0 && options.outside === 'throw') {
    throw new SplineError(
      'outside-domain',
      `${outside} of the points lie outside the triangle u ≥ 0, v ≥ 0, u + v ≤ 1`,
    );
  }
  if (!target) return { ...fields, outside } as PatchValues;
  return { count, fields: patchFields(patches.dimension, options).map(({ name }) => name) };
}

interface Chunk {
  readonly spans: PatchChunk;
  /** The queries known to lie outside. */
  readonly outside: number;
}

function bindChunk({ patch, u, v }: PatchBufferPoints, from: number, to: number): Chunk {
  const span = (buffer: GPUBuffer): Span => ({ buffer, offset: 4 * from, size: 4 * (to - from) });
  return { spans: { numbers: span(patch), us: span(u), vs: span(v) }, outside: 0 };
}

function uploadChunk(
  gpu: GpuScope,
  { patches, options }: Call,
  points: PatchPoints,
  from: number,
  to: number,
): Chunk {
  const { patch, u, v, outside } = screenPatchPoints(points, patches.count, options.outside, from, to);
  const [us, vs] = [u, v].map((parameters) => gpu.upload(new Float32Array(parameters)));
  return { spans: { numbers: gpu.upload(patch), us, vs }, outside };
}
