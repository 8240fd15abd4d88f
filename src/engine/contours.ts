import { checkKnownOptions, positive } from '../core/options.js';
import { traceContours } from '../mesh/contours/contours.js';
import { checkLevels } from '../mesh/contours/levels.js';
import type { ContourOptions, Contours } from '../mesh/contours/types.js';
import { checkRegion, checkSurface } from '../mesh/height-field.js';
import { mayKeep, regionFor } from './coverage.js';
import { layerOf } from './layers.js';
import type { Runner } from './runner.js';

const OPTIONS: readonly string[] = [
  'interval',
  'base',
  'levels',
  'tolerance',
  'region',
  'level',
  'maxDistance',
  'mask',
  'signal',
  'onProgress',
];

/** `engine.contours`. Vertices are roots in float64, so the CPU finds them on either backend. */
export async function contoursOn(
  runner: Runner,
  surface: unknown,
  options: ContourOptions,
): Promise<Contours> {
  checkSurface(surface);
  checkKnownOptions(options, OPTIONS);
  const { tolerance, region = surface.domain, maxDistance, level } = options;
  const request = {
    layer: layerOf(runner, surface, level),
    region: checkRegion(region, surface.domain),
    levels: checkLevels(options),
    tolerance: tolerance === undefined ? undefined : positive('tolerance', tolerance),
    maxDistance,
  };
  return runner.run(options, {
    async cpu(job): Promise<Contours> {
      const mask = await regionFor(surface, options.mask, job);
      return job.run(
        traceContours({
          ...request,
          mask,
          mayKeep: (box) => mayKeep(surface, { maxDistance, mask, level }, box),
        }),
      );
    },
  });
}
