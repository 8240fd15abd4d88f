import { runSteps } from '../steps.js';
import { checkScatteredOptions } from './check-options.js';
import { fitLocal } from './local/fit.js';
import type { CheckedLocalOptions, ScatteredOptions } from './options.js';
import type { ScatteredPoints } from './points.js';
import type { ScatteredFit } from './report.js';

/**
 * Fits a smooth surface to heights at scattered points, in float64 and in this thread, in time that grows
 * linearly with their number. `engine.fitScattered` does the same on the GPU or across workers.
 */
export function fitScattered(points: ScatteredPoints, options: ScatteredOptions = {}): ScatteredFit {
  return runSteps(fitLocal(points, untilMultilevel(options)), options);
}

/** @internal Runs the polynomial method in place of the multilevel one, which is not written yet. */
export function untilMultilevel(options: ScatteredOptions): CheckedLocalOptions {
  const checked = checkScatteredOptions(options);
  if (checked.method !== 'multilevel') return checked;
  return untilMultilevel({ ...options, method: 'polynomial' } as ScatteredOptions);
}
