// The square systems of cubic interpolation on clamped knots.
import { SplineError } from '../errors.js';
import { Pentadiagonal } from '../linalg/pentadiagonal.js';
import { cubicBasis } from './de-boor.js';

/** The factored matrix of the B-splines on `interpolationKnots(sites)`, with one row for each site. */
export function collocation(name: string, sites: Float64Array, knots: Float64Array): Pentadiagonal {
  const last = sites.length - 1;
  const matrix = withEndRows(sites.length);
  for (let row = 1; row < last; row++) setValueRow(matrix, row, knots, Math.min(row + 2, last), sites[row]);
  return factored(matrix, name, (row) => sites[row]);
}

/**
 * The same with a knot at every site, which leaves the second row and the second last for a condition at each
 * end. Those say that the second derivative is zero if `natural`, and otherwise give the coefficient itself.
 */
export function collocationWithEnds(
  sites: Float64Array,
  knots: Float64Array,
  natural: boolean,
): Pentadiagonal {
  const last = sites.length + 1;
  const matrix = withEndRows(last + 1);
  for (let row = 2; row < last - 1; row++) setValueRow(matrix, row, knots, row + 2, sites[row - 1]);
  for (const row of [1, last - 1]) {
    matrix.set(row, row, 1);
    if (!natural) continue;
    // The control polygon runs straight through this point.
    const before = knots[row + 3] - knots[row];
    const after = knots[row + 4] - knots[row + 1];
    matrix.set(row, row - 1, -after / (before + after));
    matrix.set(row, row + 1, -before / (before + after));
  }
  return factored(matrix, 'x', (row) => knots[row + 2]);
}

/** Refuses a solution that overflowed. */
export function checkSolved(coefficients: Float64Array): void {
  for (let i = 0; i < coefficients.length; i++) {
    if (Number.isFinite(coefficients[i])) continue;
    throw new SplineError('numerical-failure', `coefficient ${i} overflowed; scale the values down`);
  }
}

/** A clamped spline starts and ends on a coefficient. */
function withEndRows(size: number): Pentadiagonal {
  const matrix = new Pentadiagonal(size);
  matrix.set(0, 0, 1);
  matrix.set(size - 1, size - 1, 1);
  return matrix;
}

const basis: Float64Array = /* @__PURE__ */ new Float64Array(4);

function setValueRow(matrix: Pentadiagonal, row: number, knots: Float64Array, span: number, x: number): void {
  cubicBasis(knots, span, x, basis);
  for (let k = 0; k < 4; k++) matrix.set(row, span - 3 + k, basis[k]);
}

function factored(matrix: Pentadiagonal, name: string, siteOf: (row: number) => number): Pentadiagonal {
  const singular = matrix.factor();
  if (singular < 0) return matrix;
  throw new SplineError(
    'numerical-failure',
    `${name} is spaced too unevenly near ${siteOf(singular)} to interpolate in float64`,
  );
}
