import { ATTRIBUTES, type Attribute, type Attributes, mapAttributes } from '../../mesh/plan.js';
import type { GpuMesh, MeshSummary } from '../../mesh/types.js';
import { USAGE } from '../buffers.js';
import type { GpuScope } from '../scope.js';

/** The attributes in the order of their slots. */
export const NAMES: readonly Attribute[] = ['positions', 'normals', 'uvs'];
export const TRIANGLE_BYTES: number = 12;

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
