import { BandedLeastSquares } from '../linalg/banded-least-squares.js';
import { BSplineCurve } from './bspline-curve.js';
import { cubicBasis } from './de-boor.js';
import { checkSolved } from './interpolate.js';
import type { Samples } from './samples.js';

/** What a curve fit achieved. */
export interface CurveReport {
  /** `Σ (w (y − s(x)))²` over all the points. */
  readonly sumOfSquares: number;
  /** Whether the fit met its criterion. If not, the spline is still usable. */
  readonly converged: boolean;
}

/** A fitted curve and its report. */
export interface CurveFit<Report extends CurveReport = CurveReport> {
  readonly spline: BSplineCurve;
  readonly report: Report;
}

/** The least-squares problem of a cubic on clamped `knots`, reduced to a triangle. */
export function observe({ x, y, masses }: Samples, knots: Float64Array): BandedLeastSquares {
  const system = new BandedLeastSquares(knots.length - 4);
  const basis = new Float64Array(4);
  for (let i = 0, span = 3; i < x.length; i++) {
    while (span < system.size - 1 && x[i] >= knots[span + 1]) span++;
    cubicBasis(knots, span, x[i], basis);
    system.addFour(span - 3, basis, y[i], masses[i]);
  }
  return system;
}

/** The weighted squared residual at each site. */
export function squaredResiduals({ x, y, masses }: Samples, spline: BSplineCurve): Float64Array {
  const squares = spline.evaluate({ x }).value;
  for (let i = 0; i < x.length; i++) squares[i] = masses[i] * (y[i] - squares[i]) ** 2;
  return squares;
}

/** The sum of squares of the original points, in the caller's units. */
export function sumOfSquares(samples: Samples, spline: BSplineCurve): number {
  const squares = squaredResiduals(samples, spline);
  let sum = samples.floor;
  for (let i = 0; i < squares.length; i++) sum += squares[i];
  return sum * samples.weightUnit * samples.weightUnit;
}

/** The cubic that solves `system`. */
export function solvedCurve(knots: Float64Array, system: BandedLeastSquares): BSplineCurve {
  const coefficients = system.solve();
  checkSolved(coefficients);
  return new BSplineCurve({ knots, coefficients });
}
