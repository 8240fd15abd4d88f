import type { Pieces } from './pieces.js';
import { horner } from './power-form.js';

/** A spline's numbers. Its degree is `knots.length - coefficients.length - 1`. */
export interface BSplineForm {
  readonly knots: Float64Array;
  readonly coefficients: Float64Array;
}

/** The nodes and weights of the four-point Gauss–Legendre rule on [0, 1], which is exact to degree 7. */
const GAUSS: readonly (readonly [node: number, weight: number])[] = [
  [0.06943184420297371, 0.17392742256872692],
  [0.33000947820757187, 0.32607257743127305],
  [0.6699905217924281, 0.32607257743127305],
  [0.9305681557970263, 0.17392742256872692],
];

/** The derivative, one degree lower. Jumps are ignored, so a step function gives zero. */
export function differentiate({ knots, coefficients }: BSplineForm): BSplineForm {
  const degree = knots.length - coefficients.length - 1;
  if (degree === 0) return { knots, coefficients: new Float64Array(coefficients.length) };
  const slopes = coefficients.subarray(1).map((next, i) => {
    const width = knots[i + degree + 1] - knots[i + 1];
    return width > 0 ? (degree * (next - coefficients[i])) / width : 0;
  });
  return { knots: knots.subarray(1, -1), coefficients: slopes };
}

/** An antiderivative, one degree higher: the running sum of the areas under the B-splines. */
export function integrate({ knots, coefficients }: BSplineForm): BSplineForm {
  const order = knots.length - coefficients.length;
  const sums = new Float64Array(coefficients.length + 1);
  for (let i = 0; i < coefficients.length; i++) {
    sums[i + 1] = sums[i] + (coefficients[i] * (knots[i + order] - knots[i])) / order;
  }
  const extended = new Float64Array(knots.length + 2).fill(knots[0], 0, 1).fill(knots[knots.length - 1], -1);
  extended.set(knots, 1);
  return { knots: extended, coefficients: sums };
}

/**
 * The integral of a power form over `from ≤ to`. A difference of antiderivatives would cancel over a short
 * range far from the start; quadrature piece by piece does not.
 */
export function definiteIntegral(powers: Float64Array, pieces: Pieces, from: number, to: number): number {
  const order = powers.length / pieces.count;
  const last = pieces.locate(to);
  let sum = 0;
  for (let piece = pieces.locate(from); piece <= last; piece++) {
    const start = Math.max(from, pieces.breaks[piece]);
    const width = Math.min(to, pieces.breaks[piece + 1]) - start;
    let mean = 0;
    for (const [node, weight] of GAUSS) {
      const u = pieces.offset(piece, start) + node * width * pieces.scales[piece];
      mean += weight * horner(powers, order * piece, order, u);
    }
    sum += width * mean;
  }
  return sum;
}
