import { untilMultilevel } from '../core/scattered/fit.js';
import type { ScatteredOptions } from '../core/scattered/options.js';
import type { PointSource, ScatteredPoints } from '../core/scattered/points.js';
import type { ScatteredFit } from '../core/scattered/report.js';
import { localFitWork } from './fit-local.js';
import type { Runner } from './runner.js';

export async function fitScatteredOn(
  runner: Runner,
  points: ScatteredPoints | PointSource,
  options: ScatteredOptions = {},
): Promise<ScatteredFit> {
  return runner.run(options, localFitWork(points, untilMultilevel(options)));
}
