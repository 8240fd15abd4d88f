import { runSteps } from '../steps.js';
import { checkScatteredOptions } from './check-options.js';
import { fitLocal } from './local/fit.js';
import { fitMultilevel } from './multilevel/fit.js';
import type { ScatteredOptions } from './options.js';
import type { ScatteredPoints } from './points.js';
import type { ScatteredFit } from './report.js';

/**
 * Fits a smooth surface to heights at scattered points, in float64 and in this thread, in time that grows
 * linearly with their number. `engine.fitScattered` does the same on the GPU or across workers.
 */
export function fitScattered(points: ScatteredPoints, options: ScatteredOptions = {}): ScatteredFit {
  const checked = checkScatteredOptions(options);
  const steps = checked.method === 'multilevel' ? fitMultilevel(points, checked) : fitLocal(points, checked);
  return runSteps(steps, options);
}
