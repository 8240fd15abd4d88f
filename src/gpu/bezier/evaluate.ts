// Evaluation of Bézier patches on a device, chunk by chunk.
import { type PatchOptions, type PatchPoints, screenPatchPoints } from '../../core/bezier/patch-queries.js';
import type { BezierPatches } from '../../core/bezier/patches.js';
import type { Job } from '../../core/job.js';
import type { Span } from '../buffers.js';
import { resultsIn, type Target } from '../evaluate/deliver.js';
import { ranges } from '../evaluate/tiling.js';
import type { GpuScope } from '../scope.js';
import { type PatchChunk, PatchPass } from './patches.js';

/** The patch numbers as u32, and the parameters as f32. */
type PatchBuffers = Readonly<Record<'patch' | 'u' | 'v', GPUBuffer>>;

/** The checked arguments of one call. */
export interface PatchCall {
  readonly patches: BezierPatches;
  readonly points: { readonly arrays: PatchPoints } | { readonly buffers: PatchBuffers };
  readonly options: Required<PatchOptions>;
  /** Subtracted from each coordinate of the values. */
  readonly origin: readonly number[];
}

interface Chunk {
  readonly spans: PatchChunk;
  /** The queries known to lie outside. */
  readonly outside: number;
}

/** Fills `target`, and counts the queries outside, unless that would be the call's only readback. */
export async function evaluatePatches(
  job: Job,
  gpu: GpuScope,
  call: PatchCall,
  target: Target,
): Promise<number> {
  const { patches, points, options, origin } = call;
  const { count, arrays, buffer } = target;
  // Arrays are screened in float64, exactly as in the core. Only the kernel can screen buffers.
  const pass = new PatchPass(
    gpu,
    patches,
    'buffers' in points ? options : { ...options, outside: 'extrapolate' },
  );
  let outside = 0;
  for (const [from, to] of ranges(count, pass.chunkLength)) {
    const chunk =
      'buffers' in points
        ? bindChunk(points.buffers, from, to)
        : uploadChunk(gpu, call, points.arrays, from, to);
    const results = buffer
      ? resultsIn(buffer, pass.stride, from, to)
      : gpu.scratch(4 * pass.stride * (to - from));
    outside += chunk.outside;
    pass.record(to - from, chunk.spans, results, buffer && origin);
    if (buffer) await gpu.pace();
    else await gpu.view(results, (stored) => pass.unpack(new Float32Array(stored), from, arrays, origin));
    for (const span of [results, ...Object.values(chunk.spans)]) gpu.release(span);
    job.progress('evaluate', to / count);
  }
  return 'buffers' in points && (!buffer || options.outside === 'throw') ? pass.countOutside() : outside;
}

function bindChunk({ patch, u, v }: PatchBuffers, from: number, to: number): Chunk {
  const span = (buffer: GPUBuffer): Span => ({ buffer, offset: 4 * from, size: 4 * (to - from) });
  return { spans: { numbers: span(patch), us: span(u), vs: span(v) }, outside: 0 };
}

function uploadChunk(
  gpu: GpuScope,
  { patches, options }: PatchCall,
  points: PatchPoints,
  from: number,
  to: number,
): Chunk {
  const { patch, u, v, outside } = screenPatchPoints(points, patches.count, options.outside, from, to);
  const [us, vs] = [u, v].map((parameters) => gpu.upload(new Float32Array(parameters)));
  return { spans: { numbers: gpu.upload(patch), us, vs }, outside };
}
