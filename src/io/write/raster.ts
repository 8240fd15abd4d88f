import { gridCoordinates, type UniformAxis } from '../../core/axis.js';
import { asFloat64, type Column, checkColumn } from '../../core/columns.js';
import { SplineError, show } from '../../core/errors.js';
import { checkObject } from '../../core/options.js';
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
