import { SplineError } from '../errors.js';
import { Pentadiagonal } from '../linalg/pentadiagonal.js';
import { BSplineCurve } from './bspline-curve.js';
import { cubicBasis } from './de-boor.js';
import { interpolationKnots } from './knots.js';
import { type CurvePoints, prepareSamples, type Samples } from './samples.js';

/** The cubic spline through at least four points with distinct x, with not-a-knot ends. */
export function interpolateCurve(points: Pick<CurvePoints, 'x' | 'y'>): BSplineCurve {
  return interpolant(prepareSamples(points, 'refuse'));
}

/** The cubic spline through merged samples. */
export function interpolant({ x, y }: Samples): BSplineCurve {
  const knots = interpolationKnots(x);
  const coefficients = y.slice();
  collocation('x', x, knots).solve(coefficients);
  checkSolved(coefficients);
  return new BSplineCurve({ knots, coefficients });
}

/** The factored matrix of the B-splines on `interpolationKnots(sites)`, with one row for each site. */
export function collocation(name: string, sites: Float64Array, knots: Float64Array): Pentadiagonal {
  const last = sites.length - 1;
  const matrix = new Pentadiagonal(sites.length);
  const basis = new Float64Array(4);
  matrix.set(0, 0, 1);
  matrix.set(last, last, 1);
  for (let row = 1; row < last; row++) {
    const span = Math.min(row + 2, last);
    cubicBasis(knots, span, sites[row], basis);
    for (let k = 0; k < 4; k++) matrix.set(row, span - 3 + k, basis[k]);
  }
  const singular = matrix.factor();
  if (singular < 0) return matrix;
  throw new SplineError(
    'numerical-failure',
    `${name} is spaced too unevenly near ${sites[singular]} to interpolate in float64`,
  );
}

/** Refuses a solution that overflowed. */
export function checkSolved(coefficients: Float64Array): void {
  for (let i = 0; i < coefficients.length; i++) {
    if (Number.isFinite(coefficients[i])) continue;
    throw new SplineError('numerical-failure', `coefficient ${i} overflowed; scale the values down`);
  }
}
