// How the command asks for a fit.
import { checkScatteredOptions } from '../core/scattered/check-options.js';
import type { ScatteredOptions, StorageOptions } from '../core/scattered/options.js';
import type { FitRequest } from '../engine/fit-scattered.js';
import { latticeUnder } from './lattice.js';
import type { OutputPlan } from './output-plan.js';

/** The options of `fitScattered`, which are flags under their own names. */
export type FitOptions = ScatteredOptions & StorageOptions;

/** A dense spline is quicker to evaluate, but beyond this (170 MB) not by enough to pay for its memory. */
const MOST_DENSE_CELLS: number = 2 ** 22;

/** Checks the flags of the fit, and adds what the outputs call for. */
export function planFit(flags: FitOptions, plan: OutputPlan): { options: FitOptions; request: FitRequest } {
  const { area, buffer, onlyRasters, pixels } = plan;
  const isMultilevel = (flags.method ?? 'multilevel') === 'multilevel';
  const mayTile = isMultilevel && flags.smoothness !== 2;
  // A cubic for each pixel is all that a raster can show.
  const finestCell = onlyRasters ? pixels?.resolution : undefined;
  const lattice =
    area && buffer && mayTile && !flags.cells
      ? latticeUnder(area, buffer, pixels?.resolution, finestCell)
      : undefined;
  // A GeoTIFF uses the scratch folder after any fit.
  const options = {
    ...flags,
    domain: lattice?.domain ?? area,
    scratch: isMultilevel ? flags.scratch : undefined,
  };
  checkScatteredOptions(options, { hasStorage: true, mayTile });
  const tiledAbove = onlyRasters ? MOST_DENSE_CELLS : undefined;
  return { options, request: { form: 'either', tiledAbove, finestCell, adjustCells: lattice?.adjustCells } };
}
