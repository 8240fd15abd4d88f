// Carries out the plan of a mesh on a device, chunk by chunk, into arrays or into buffers for drawing.
import type { Job } from '../../core/job.js';
import { ATTRIBUTES, type Attribute, allocateMesh, type MeshPlan, mapAttributes } from '../../mesh/plan.js';
import type { GpuMesh, Mesh } from '../../mesh/types.js';
import { chunkLength } from '../evaluate/pass.js';
import type { GpuScope } from '../scope.js';
import { NAMES, TRIANGLE_BYTES } from './buffers.js';
import type { MeshRecorder } from './recorder.js';

/** The vertices or triangles in one submission. */
function chunkOf(gpu: GpuScope): number {
  return Math.min(chunkLength(gpu), 2 ** 18);
}

/** Computes the vertices on the device and reads them back. Indices cost less to write here than to fetch. */
export async function meshInArrays(
  job: Job,
  gpu: GpuScope,
  plan: MeshPlan,
  recorder: MeshRecorder,
  start: number,
): Promise<Mesh> {
  const mesh = allocateMesh(plan, 'gpu');
  let previous: Promise<unknown> | undefined;
  for (let from = 0; from < mesh.vertexCount; from += chunkOf(gpu)) {
    const to = Math.min(from + chunkOf(gpu), mesh.vertexCount);
    const spans = mapAttributes((_, length) => gpu.scratch(4 * length * (to - from)));
    recorder.vertices(from, to, spans);
    const copy = (name: Attribute): Promise<void> =>
      gpu.view(spans[name], (bytes) => mesh[name].set(new Float32Array(bytes), ATTRIBUTES[name] * from));
    const reading = Promise.all(NAMES.map(copy));
    reading.catch(() => {});
    for (const name of NAMES) gpu.release(spans[name]);
    // The device computes this chunk while the one before is copied.
    await previous;
    previous = reading;
    job.progress('tessellate', start + ((0.8 - start) * from) / mesh.vertexCount);
    await job.pause();
  }
  await previous;
  await job.run(plan.writeIndices(mesh.indices), 0.8, 1);
  return mesh;
}

/** Fills the buffers of `mesh`, as the part of the job from the fraction `start` on. */
export async function fillGpuMesh(
  job: Job,
  gpu: GpuScope,
  mesh: GpuMesh,
  recorder: MeshRecorder,
  start: number,
): Promise<void> {
  let done = 0;
  const inChunks = async (count: number, record: (from: number, length: number) => void): Promise<void> => {
    for (let from = 0; from < count; from += chunkOf(gpu)) {
      const length = Math.min(chunkOf(gpu), count - from);
      record(from, length);
      await gpu.pace();
      job.progress('tessellate', start + ((1 - start) * done) / (mesh.vertexCount + mesh.triangleCount));
      done += length;
    }
  };
  await inChunks(mesh.vertexCount, (from, count) => {
    const spans = mapAttributes((name, length) => ({
      buffer: mesh[name],
      offset: 4 * length * from,
      size: 4 * length * count,
    }));
    recorder.vertices(from, from + count, spans);
  });
  let first = 0;
  for (const { indices, indexCount } of mesh.parts) {
    await inChunks(indexCount / 3, (from, count) => {
      const span = { buffer: indices, offset: TRIANGLE_BYTES * from, size: TRIANGLE_BYTES * count };
      recorder.triangles(first + from, first + from + count, span);
    });
    first += indexCount / 3;
  }
}
