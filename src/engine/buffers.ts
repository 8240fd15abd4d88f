import { SplineError } from '../core/errors.js';
import type { Job } from '../core/job.js';
import { oneOf } from '../core/options.js';
import type { JobOptions } from '../core/steps.js';
import type { GpuScope } from '../gpu/scope.js';
import type { Runner } from './runner.js';

/** Checks the `output` option of meshes and terrains. */
export function wantsBuffers(runner: Runner, output: unknown = 'arrays'): boolean {
  if (oneOf('output', output, ['arrays', 'buffers']) === 'arrays') return false;
  if (runner.backend === 'gpu') return true;
  throw new SplineError('gpu-unavailable', 'output is "buffers", but the engine runs on the CPU');
}

/** Runs work that makes buffers for the caller to keep. It lists them in `made`, and they are freed if it fails. */
export async function intoBuffers<Result>(
  runner: Runner,
  options: JobOptions,
  work: (job: Job, gpu: GpuScope, made: GPUBuffer[]) => Promise<Result>,
): Promise<Result> {
  const made: GPUBuffer[] = [];
  try {
    return await runner.run(options, { gpu: (job, gpu) => work(job, gpu, made) });
  } catch (error) {
    for (const buffer of made) buffer.destroy();
    throw error;
  }
}
