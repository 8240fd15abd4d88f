import { type Attributes, mapAttributes } from '../../mesh/plan.js';
import type { Mesh } from '../../mesh/types.js';
import type { Span } from '../buffers.js';
import type { GpuScope } from '../scope.js';

/** Records the work for a run of vertices or of triangles. The spans start at item `from`. */
export interface MeshRecorder {
  vertices(from: number, to: number, spans: Attributes<Span>): void;
  triangles(from: number, to: number, indices: Span): void;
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
