import { checkScatteredOptions } from '../core/scattered/check-options.js';
import type { ScatteredOptions } from '../core/scattered/options.js';
import type { PointSource, ScatteredPoints } from '../core/scattered/points.js';
import type { ScatteredFit } from '../core/scattered/report.js';
import { localFitWork } from './fit-local.js';
import { multilevelWork } from './fit-multilevel.js';
import type { Runner } from './runner.js';

export async function fitScatteredOn(
  runner: Runner,
  points: ScatteredPoints | PointSource,
  options: ScatteredOptions = {},
): Promise<ScatteredFit> {
  const checked = checkScatteredOptions(options);
  const work =
    checked.method === 'multilevel' ? multilevelWork(points, checked) : localFitWork(points, checked);
  return runner.run(options, work);
}
