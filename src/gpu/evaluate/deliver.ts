// Runs a recorder over a whole call, chunk by chunk, into arrays or into the caller's buffer.
import type { Job } from '../../core/job.js';
import { chunkLength, type Pass, type Recorder } from './pass.js';

function widen(stored: Float32Array, pass: Pass, field: number, target: Float64Array): void {
  const { offset, scale } = pass.unitsOf(field);
  const stride = pass.fields;
  for (let i = 0; i < target.length; i++) target[i] = offset + scale * stored[i * stride + field];
}

/** Fills one array for each field. The pass must be normalised. */
export async function deliverToArrays(
  job: Job,
  pass: Pass,
  record: Recorder,
  fields: Float64Array[],
): Promise<void> {
  const { gpu } = pass;
  const count = fields[0].length;
  let previous: Promise<void> | undefined;
  for (let from = 0; from < count; from += chunkLength(gpu)) {
    const to = Math.min(from + chunkLength(gpu), count);
    const results = gpu.scratch(4 * pass.fields * (to - from));
    record(from, to, results);
    const reading = gpu.view(results, async (bytes) => {
      const stored = new Float32Array(bytes);
      for (const [field, values] of fields.entries()) {
        widen(stored, pass, field, values.subarray(from, to));
        await job.pause();
      }
      job.progress('evaluate', to / count);
    });
    reading.catch(() => {});
    gpu.release(results);
    // The device computes this chunk while the one before is widened.
    await previous;
    previous = reading;
  }
  await previous;
}

/** Writes the fields of each item side by side into `buffer`, and reads nothing back. */
export async function deliverToBuffer(
  job: Job,
  pass: Pass,
  record: Recorder,
  count: number,
  buffer: GPUBuffer,
): Promise<void> {
  const stride = 4 * pass.fields;
  for (let from = 0; from < count; from += chunkLength(pass.gpu)) {
    const to = Math.min(from + chunkLength(pass.gpu), count);
    record(from, to, { buffer, offset: stride * from, size: stride * (to - from) });
    await pass.gpu.pace();
    job.progress('evaluate', from / count);
  }
}
