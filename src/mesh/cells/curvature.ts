// Bounds on the second derivatives of a surface. Derivatives of Bernstein and B-spline forms are again such
// forms, with differences for coefficients, and no form exceeds its largest coefficient.
import { bernsteinCount } from '../../core/bezier/bernstein.js';
import type { AxisBasis } from '../../core/grid/axis-basis.js';
import type { BSplineSurface } from '../../core/grid/bspline-surface.js';
import { SIDES } from '../../core/triangular/mesh.js';
import type { TriangularSpline } from '../../core/triangular/spline.js';

/** Writes bounds on |sxx|, |sxy| and |syy| over a cell, taking its sides as the units of length. */
type Bound = (column: number, row: number, bounds: Float64Array) => void;

export function bernsteinBounds(spline: TriangularSpline): Bound {
  const { degree } = spline;
  const b = new Float64Array(bernsteinCount(degree));
  const scale = degree * (degree - 1);
  return (column, row, bounds) => {
    bounds.fill(0);
    for (const side of SIDES) {
      spline.piece(column, row, side, b);
      // Along the side of the cell is the direction B − A, and across it 2C − A − B.
      const along = side % 2 === 0 ? 0 : 2;
      for (let line = 0, at = 0; line <= degree - 2; line++) {
        for (let k = 0; k <= line; k++, at++) {
          const next = at + line + 1;
          const last = next + line + 2;
          const bb = b[last] - 2 * b[next] + b[at];
          const bc = b[last + 1] - b[next] - b[next + 1] + b[at];
          const cc = b[last + 2] - 2 * b[next + 1] + b[at];
          bounds[along] = Math.max(bounds[along], scale * Math.abs(bb));
          bounds[1] = Math.max(bounds[1], scale * Math.abs(2 * bc - bb));
          bounds[2 - along] = Math.max(bounds[2 - along], scale * Math.abs(4 * (cc - bc) + bb));
        }
      }
    }
  };
}

export function tensorBounds({ product: { x, y, coefficients }, knotsX, knotsY }: BSplineSurface): Bound {
  const block = new Float64Array(x.order * y.order);
  const largestOf = (column: number, row: number, inX: number, inY: number): number => {
    const corner = y.first(row) * x.count + x.first(column);
    for (let j = 0; j < y.order; j++) {
      for (let i = 0; i < x.order; i++) block[j * x.order + i] = coefficients[corner + j * x.count + i];
      differentiate(x, knotsX, column, inX, block, j * x.order, 1);
    }
    let largest = 0;
    for (let i = inX; i < x.order; i++) {
      differentiate(y, knotsY, row, inY, block, i, x.order);
      for (let j = inY; j < y.order; j++) largest = Math.max(largest, Math.abs(block[j * x.order + i]));
    }
    return largest;
  };
  return (column, row, bounds) => {
    for (let inY = 0; inY <= 2; inY++) bounds[inY] = largestOf(column, row, 2 - inY, inY);
  };
}

/** Differentiates the coefficients of a piece in place. Each time, the first of those left goes out of use. */
function differentiate(
  basis: AxisBasis,
  knots: Float64Array,
  piece: number,
  times: number,
  block: Float64Array,
  start: number,
  stride: number,
): void {
  const first = basis.first(piece);
  const width = 2 / basis.pieces.scales[piece];
  for (let time = 1; time <= times; time++) {
    const degree = basis.order - time;
    for (let n = basis.order - 1, at = start + n * stride; n >= time; n--, at -= stride) {
      const support = knots[first + n + degree] - knots[first + n];
      block[at] = degree * (width / support) * (block[at] - block[at - stride]);
    }
  }
}
