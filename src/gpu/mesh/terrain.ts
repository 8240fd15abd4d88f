import type { Job } from '../../core/job.js';
import type { GpuTerrainTile, TerrainTile } from '../../mesh/terrain/types.js';
import type { GpuScope } from '../scope.js';
import { allocateGpuMesh } from './buffers.js';
import { fillGpuMesh } from './deliver.js';
import { uploader } from './recorder.js';

/** Copies a tile to the device. `made` gets each buffer at once, for freeing after a failure. */
export async function uploadTile(
  job: Job,
  gpu: GpuScope,
  tile: TerrainTile,
  made: GPUBuffer[],
): Promise<GpuTerrainTile> {
  const mesh = allocateGpuMesh(gpu, tile.mesh, made);
  await fillGpuMesh(job, gpu, mesh, uploader(gpu, tile.mesh), 0);
  const [heights, slopes] = (['heights', 'slopes'] as const).map((name) => {
    const buffer = gpu.create(`a tile's ${name}`, tile[name].byteLength, 0);
    made.push(buffer);
    gpu.write({ buffer, offset: 0, size: buffer.size }, tile[name]);
    return buffer;
  });
  return { ...tile, mesh, heights, slopes };
}

export function destroyTile({ mesh, heights, slopes }: GpuTerrainTile): void {
  for (const part of [mesh, heights, slopes]) part.destroy();
}
