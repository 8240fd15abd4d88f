// Carries out the plan of a mesh on a device, chunk by chunk, into arrays or into buffers for drawing.
import type { Job } from '../core/job.js';
import { USAGE } from '../gpu/buffers.js';
import { chunkLength } from '../gpu/evaluate/pass.js';
import type { GpuScope } from '../gpu/scope.js';
import {
  ATTRIBUTES,
  type Attribute,
  type Attributes,
  allocateMesh,
  type MeshPlan,
  type MeshRecorder,
  mapAttributes,
} from './plan.js';
import type { GpuMesh, Mesh, MeshSummary } from './types.js';

const NAMES: readonly Attribute[] = ['positions', 'normals', 'uvs'];
const TRIANGLE_BYTES: number = 12;

/** The vertices or triangles in one submission. */
function chunkOf(gpu: GpuScope): number {
  return Math.min(chunkLength(gpu), 2 ** 18);
}

/** Computes the vertices on the device and reads them back. Indices cost less to write here than to fetch. */
export async function meshInArrays(job: Job, gpu: GpuScope, plan: MeshPlan, start: number): Promise<Mesh> {
  const mesh = allocateMesh(plan, 'gpu');
  const recorder = await plan.recorder(gpu);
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

/** Makes the buffers of a mesh, with no contents yet. `made` gets each at once, for freeing after a failure. */
export function allocateGpuMesh(gpu: GpuScope, summary: MeshSummary, made: GPUBuffer[]): GpuMesh {
  const { origin, vertexCount, triangleCount, backend } = summary;
  const create = (name: string, bytes: number, usage: number): GPUBuffer => {
    const buffer = gpu.create(`the mesh's ${name}`, bytes, usage);
    made.push(buffer);
    return buffer;
  };
  const attributes = mapAttributes((name, length) => create(name, 4 * length * vertexCount, USAGE.vertex));
  const most = Math.floor(gpu.limits.bufferBytes / TRIANGLE_BYTES);
  const parts = Array.from({ length: Math.ceil(triangleCount / most) }, (_, part) => {
    const count = Math.min(most, triangleCount - part * most);
    return { indices: create('indices', TRIANGLE_BYTES * count, USAGE.index), indexCount: 3 * count };
  });
  return drawable({ origin, vertexCount, triangleCount, backend }, attributes, parts);
}

function drawable(summary: MeshSummary, attributes: Attributes<GPUBuffer>, parts: GpuMesh['parts']): GpuMesh {
  return {
    ...summary,
    ...attributes,
    parts,
    layout: NAMES.map((name, shaderLocation) => ({
      arrayStride: 4 * ATTRIBUTES[name],
      attributes: [{ shaderLocation, offset: 0, format: `float32x${ATTRIBUTES[name]}` }],
    })),
    draw(pass): void {
      for (const [slot, name] of NAMES.entries()) pass.setVertexBuffer(slot, attributes[name]);
      for (const { indices, indexCount } of parts) {
        pass.setIndexBuffer(indices, 'uint32');
        pass.drawIndexed(indexCount);
      }
    },
    destroy(): void {
      for (const name of NAMES) attributes[name].destroy();
      for (const { indices } of parts) indices.destroy();
    },
  };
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

/** Records copies of a mesh that is already in arrays. */
export function uploader(gpu: GpuScope, mesh: Mesh): MeshRecorder {
  return {
    vertices(from, to, spans): void {
      mapAttributes((name, length) =>
        gpu.write(spans[name], mesh[name].subarray(length * from, length * to)),
      );
    },
    triangles: (from, to, indices) => gpu.write(indices, mesh.indices.subarray(3 * from, 3 * to)),
  };
}
