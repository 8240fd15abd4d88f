// Piecewise cubic Hermite interpolation that keeps the shape of the data: the slopes of Fritsch and Butland
// (1984), with the ends of Moler's Numerical Computing with MATLAB, section 3.6. SciPy's PCHIP has the same.

import { BSplineCurve } from './bspline-curve.js';
import { checkSolved } from './collocation.js';
import { clampedKnots } from './knots.js';

/** The C¹ cubic through increasing `x` that rises, falls or stays level between two points as they do. */
export function monotoneInterpolant(x: Float64Array, y: Float64Array): BSplineCurve {
  const slopes = monotoneSlopes(x, y);
  // On double knots, the coefficients are the inner Bézier points of the pieces.
  const coefficients = new Float64Array(2 * x.length).fill(y[0], 0, 1).fill(y[y.length - 1], -1);
  for (let i = 1; i < x.length; i++) {
    const third = (x[i] - x[i - 1]) / 3;
    coefficients[2 * i - 1] = y[i - 1] + third * slopes[i - 1];
    coefficients[2 * i] = y[i] - third * slopes[i];
  }
  checkSolved(coefficients);
  const doubled = new Float64Array(2 * x.length - 4).map((_, k) => x[1 + (k >> 1)]);
  return new BSplineCurve({ knots: clampedKnots(x, doubled), coefficients });
}

function monotoneSlopes(x: Float64Array, y: Float64Array): Float64Array {
  const widths = x.subarray(1).map((next, i) => next - x[i]);
  const secants = widths.map((width, i) => (y[i + 1] - y[i]) / width);
  const last = widths.length - 1;
  const endSlope = (near: number, far: number): number => {
    const parabolic =
      secants[near] + (secants[near] - secants[far]) * (widths[near] / (widths[near] + widths[far]));
    if (Math.sign(parabolic) !== Math.sign(secants[near])) return 0;
    return Math.abs(parabolic) > 3 * Math.abs(secants[near]) ? 3 * secants[near] : parabolic;
  };
  return x.map((_, i) => {
    if (last === 0) return secants[0];
    if (i === 0) return endSlope(0, 1);
    if (i > last) return endSlope(last, last - 1);
    if (Math.sign(secants[i - 1]) * Math.sign(secants[i]) <= 0) return 0;
    // A weighted harmonic mean, which never exceeds three times the lesser secant.
    const share = (1 + widths[i] / (widths[i - 1] + widths[i])) / 3;
    return 1 / (share / secants[i - 1] + (1 - share) / secants[i]);
  });
}
