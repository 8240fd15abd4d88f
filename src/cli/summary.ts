import type { Domain } from '../core/scattered/frame.js';
import type { ScatteredReport } from '../core/scattered/report.js';
import type { CoordinateSystem, PointFile, RasterGrid } from '../io/index.js';

/** What `fit --json` prints: the report of the fit, and what was read and written. */
export interface FitSummary extends ScatteredReport {
  readonly inputs: readonly PointFile[];
  readonly skipped: number;
  readonly crs?: CoordinateSystem;
  readonly grid?: RasterGrid;
  readonly outputs: readonly string[];
  readonly seconds: number;
}

/** The summary for people. */
export function describe(summary: FitSummary): string {
  const { points, inputs, domain, crs, options, cells, backend, residuals, grid, outputs, seconds } = summary;
  const { estimatedError } = summary;
  const rows = {
    Points: `${points.toLocaleString('en')} from ${inputs.length === 1 ? inputs[0].name : `${inputs.length} files`}`,
    Area: describeArea(domain) + system(crs),
    Fit: `${options.method}, C${options.smoothness}, ${cells.join(' × ')} cells, on the ${backend.toUpperCase()}`,
    Residuals: `RMS ${round(residuals.rms, 3)}, largest ${round(residuals.max, 3)}`,
    Accuracy: estimatedError && `RMS ${round(estimatedError, 3)} at points held back from a trial fit`,
    Raster: grid && `${grid.x.count} × ${grid.y.count} pixels of size ${grid.x.step}`,
    Wrote: outputs.join(', '),
    Time: `${seconds.toFixed(1)} s`,
  };
  return Object.entries(rows)
    .map(([label, text]) => (text ? `${label.padEnd(11)}${text}\n` : ''))
    .join('');
}

/** The ranges of x and y, without the noise of rounding. */
export function describeArea({ x, y }: Domain): string {
  const range = (ends: readonly number[]): string => ends.map((end) => round(end, 10)).join(' to ');
  return `x ${range(x)}, y ${range(y)}`;
}

function system(crs: CoordinateSystem | undefined): string {
  if (crs?.epsg) return `, EPSG:${crs.epsg}${crs.verticalEpsg ? `+${crs.verticalEpsg}` : ''}`;
  return crs?.wkt || crs?.geoKeys ? ', in a system without an EPSG code' : ', in no stated system';
}

function round(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}
