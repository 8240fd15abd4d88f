// What meshes, contours and the command ask about where a surface's data was.
import { Job } from '../core/job.js';
import { countWithin, type Remoteness, remoteness } from '../core/mask/far.js';
import { coverageOf, regionSteps } from '../core/mask/option.js';
import type { Region } from '../core/mask/region.js';
import type { Domain } from '../core/scattered/frame.js';
import type { Surface } from '../core/surface.js';
import { TriangularSpline } from '../core/triangular/spline.js';

/** Checks the `mask` option. A footprint is drawn only once for each surface. */
export function regionFor(
  surface: Surface,
  mask: unknown,
  job: Job = new Job(),
): Promise<Region | undefined> {
  return job.run(regionSteps(surface, mask), 0, 0);
}

/** How much of `box` lies farther from the data than the survey's ordinary gaps are wide. */
export async function farFromData(surface: Surface, box: Domain = surface.domain): Promise<Remoteness> {
  return remoteness(coverageOf(surface), box);
}

/** False only if the masks leave no value in `box`. */
export async function mayKeep(
  surface: Surface,
  { maxDistance, mask }: { readonly maxDistance?: number; readonly mask?: unknown },
  box: Domain,
): Promise<boolean> {
  if ((await regionFor(surface, mask))?.overlap(box) === 'outside') return false;
  const near = surface instanceof TriangularSpline ? surface.mask(maxDistance) : undefined;
  return !near || countWithin(surface as TriangularSpline, near, box).near > 0;
}
