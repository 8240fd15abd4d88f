// Saves the surface as a raster, a mesh or the spline itself.
import { type Engine, type JobOptions, serialize } from 'webgpu-splines';
import { rasterGrid, toGeoTiff, toGlb } from 'webgpu-splines/io';
import { lengthOf, roundStep } from '../shared/numbers.js';
import { divide, type Scene, samplesAcross } from './scene.js';
import type { Task } from './task.js';

export type Format = 'tif' | 'glb' | 'spline';

type Writer = (
  engine: Engine,
  scene: Scene,
  maxDistance: number | undefined,
  job: JobOptions,
) => Promise<Uint8Array>;

export const FORMATS: readonly Format[] = ['tif', 'glb', 'spline'];

const WRITERS: Record<Format, Writer> = {
  async tif(engine, { spline, size, dataset }, maxDistance, job): Promise<Uint8Array> {
    const { domain } = spline;
    const resolution = Math.min(
      roundStep(size / samplesAcross(spline, 4096)),
      lengthOf(domain.x),
      lengthOf(domain.y),
    );
    const grid = rasterGrid(domain, resolution);
    const { value } = await engine.evaluateGrid(spline, grid, { maxDistance, ...job });
    return toGeoTiff({ ...grid, z: value, crs: dataset.crs }, job);
  },
  async glb(engine, { spline }, maxDistance, job): Promise<Uint8Array> {
    const segments = divide(spline.domain, samplesAcross(spline, 768));
    return toGlb(await engine.tessellate(spline, { segments, maxDistance, ...job }));
  },
  spline: async (_engine, { spline }) => serialize(spline),
};

export async function exportScene(
  format: Format,
  engine: Engine,
  scene: Scene,
  maxDistance: number | undefined,
  task: Task,
): Promise<void> {
  const bytes = await WRITERS[format](engine, scene, maxDistance, task.step('Exporting'));
  task.signal.throwIfAborted();
  const stem = scene.dataset.name.split('.')[0].replaceAll(' ', '-').toLowerCase() || 'surface';
  const href = URL.createObjectURL(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  Object.assign(document.createElement('a'), { href, download: `${stem}.${format}` }).click();
  // Some browsers fetch it only after the visitor has chosen where to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
