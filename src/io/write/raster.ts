import { gridCoordinates, MAX_GRID_NODES, type UniformAxis } from '../../core/axis.js';
import { asFloat64, type Column, checkColumn } from '../../core/columns.js';
import { SplineError, show } from '../../core/errors.js';
import { Job } from '../../core/job.js';
import { checkKnownOptions, checkObject, invalidOption, positive } from '../../core/options.js';
import { checkDomain, type Domain } from '../../core/scattered/frame.js';
import type { JobOptions, Steps } from '../../core/steps.js';
import type { CoordinateSystem } from '../crs.js';

/** Values at the centres of evenly spaced pixels. Either axis may run in either direction. */
export interface Raster {
  readonly x: UniformAxis;
  readonly y: UniformAxis;
  /** Flat, x fastest, as `evaluateGrid` gives them. NaN marks a pixel without data. */
  readonly z: Column;
  readonly crs?: CoordinateSystem;
}

/** A raster as files store it: rows from north to south, each from west to east. */
export interface NorthUp {
  readonly width: number;
  readonly height: number;
  readonly pixelWidth: number;
  readonly pixelHeight: number;
  /** The x of each column's centre. */
  readonly x: Float64Array;
  /** The y of each row's centre. */
  readonly y: Float64Array;
  readonly crs?: CoordinateSystem;
  /** The values of a row, which must not be modified. */
  row(index: number): Float64Array;
}

/** Checks `raster` and turns it north up, without copying its values. */
export function northUp(raster: Raster): NorthUp {
  checkObject('raster', raster);
  for (const name of ['x', 'y'] as const) {
    if (raster[name]?.step && raster[name].count) continue;
    throw new SplineError(
      'invalid-argument',
      `${name} must be { start, step, count } with a step and a count other than 0, but is ${show(raster[name])}`,
    );
  }
  const { x, y } = gridCoordinates(raster);
  const [width, height] = [x.length, y.length];
  checkColumn('z', raster.z);
  if (raster.z.length !== width * height) {
    throw new SplineError(
      'length-mismatch',
      `z has ${raster.z.length} values but the raster has ${width} × ${height} pixels`,
    );
  }
  const [mirrored, flipped] = [raster.x.step < 0, raster.y.step > 0];
  return {
    width,
    height,
    pixelWidth: Math.abs(raster.x.step),
    pixelHeight: Math.abs(raster.y.step),
    x: mirrored ? x.reverse() : x,
    y: flipped ? y.reverse() : y,
    crs: raster.crs,
    row(index: number): Float64Array {
      const from = width * (flipped ? height - 1 - index : index);
      const values = asFloat64('z', raster.z, from, from + width);
      return mirrored ? values.toReversed() : values;
    },
  };
}

/**
 * The north-up grid of square pixels whose centres lie in `domain`. Pixel edges fall on `corner` and on whole
 * steps from it, so the rasters of adjoining tiles line up.
 */
export function rasterGrid(
  domain: Domain,
  resolution: number,
  corner: readonly [x: number, y: number] = [0, 0],
): Pick<Raster, 'x' | 'y'> {
  const checked = checkDomain(domain);
  positive('resolution', resolution);
  if (!Array.isArray(corner) || corner.length !== 2 || !corner.every(Number.isFinite)) {
    throw invalidOption('corner', '[x, y]', corner);
  }
  const [x, y] = [checked.x, checked.y].map(([min, max], axis) => {
    const first = Math.ceil((min - corner[axis]) / resolution - 0.5);
    const last = Math.floor((max - corner[axis]) / resolution - 0.5);
    if (last < first)
      throw invalidOption('resolution', `small enough for a pixel in [${min}, ${max}]`, resolution);
    const centre = (index: number): number => corner[axis] + (index + 0.5) * resolution;
    return { low: centre(first), high: centre(last), count: last - first + 1 };
  });
  if (!(x.count * y.count <= MAX_GRID_NODES)) {
    const size = `resolution ${resolution} gives ${x.count} × ${y.count} pixels`;
    throw new SplineError('limit-exceeded', `${size}, but the limit is ${MAX_GRID_NODES}; work in tiles`);
  }
  return {
    x: { start: x.low, step: resolution, count: x.count },
    y: { start: y.high, step: -resolution, count: y.count },
  };
}

/** Hands each row to `write`, from north to south, with pauses between them. */
export function* eachRow(raster: NorthUp, write: (values: Float64Array, index: number) => void): Steps<void> {
  for (let j = 0; j < raster.height; j++) {
    write(raster.row(j), j);
    yield { stage: 'write', fraction: (j + 1) / raster.height };
  }
}

/** The job of a writer that has no options of its own. */
export function writingJob(options: JobOptions): Job {
  checkKnownOptions(options, ['signal', 'onProgress']);
  return new Job(options);
}
