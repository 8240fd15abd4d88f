import { BSplineSurface } from '../../core/grid/bspline-surface.js';
import { cellBreaks } from '../../core/triangular/locate.js';
import type { HeightSpline } from '../height-field.js';
import { CubicCells } from './cubic.js';
import { bernsteinBounds, tensorBounds } from './curvature.js';

/** A surface as rectangular cells, within each of which its slope is continuous. */
export interface CurvedCells {
  /** The height at the shares `u` and `v` of a cell's width and height. */
  height(column: number, row: number, u: number, v: number): number;
  /** Writes bounds on |sxx|, |sxy| and |syy| over a cell, taking its sides as the units of length. */
  bound(column: number, row: number, bounds: Float64Array): void;
}

/** The lines between the cells, in x and in y, with the ends of the domain. */
export function breaksOf(spline: HeightSpline): readonly [x: Float64Array, y: Float64Array] {
  if (spline instanceof BSplineSurface)
    return [spline.product.x.pieces.breaks, spline.product.y.pieces.breaks];
  return [cellBreaks(spline.domain.x, spline.cells[0]), cellBreaks(spline.domain.y, spline.cells[1])];
}

export function curvedCells(spline: HeightSpline): CurvedCells {
  const isTensor = spline instanceof BSplineSurface;
  if (!isTensor && spline.smoothness === 1) return new CubicCells(spline);
  const [x, y] = breaksOf(spline);
  return {
    height: (column, row, u, v) => spline.at(between(x, column, u), between(y, row, v)),
    bound: isTensor ? tensorBounds(spline) : bernsteinBounds(spline),
  };
}

/** The coordinate at a share of the way from one break to the next. */
export function between(breaks: Float64Array, cell: number, share: number): number {
  return share === 1 ? breaks[cell + 1] : breaks[cell] + share * (breaks[cell + 1] - breaks[cell]);
}

/** How far a surface can stray from the plane through the corners of any convex part of a whole cell. */
export function bulgeOf(bounds: Float64Array): number {
  return (bounds[0] + 2 * bounds[1] + bounds[2]) / 8;
}
