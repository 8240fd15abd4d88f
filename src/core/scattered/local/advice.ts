// Warnings about a finished polynomial, hybrid or RBF fit.
import { nodeLength } from '../../triangular/nodes.js';
import type { TriangularSpline } from '../../triangular/spline.js';
import type { ResolvedLocalOptions } from '../options.js';
import type { PreparedPoints } from '../points.js';
import type { LocalFitCounts } from '../report.js';

/** In ranges of the data. A slope continued into the corners of the domain stays under it. */
const MOST_OVERSHOOT: number = 2;

const STEADYING_OPTIONS: Readonly<Record<ResolvedLocalOptions['method'], string>> = {
  polynomial: 'raise minSingularValue',
  hybrid: 'raise hybridMinSingularValue and minSingularValue',
  rbf: 'lower rbfSeparation',
};

/** Says so when the fit is, for the most part, not the one asked for. */
export function* methodAdvice(
  options: ResolvedLocalOptions,
  { points }: PreparedPoints,
  { triangles, degrees, fallbacks }: LocalFitCounts,
): Generator<string> {
  if (options.method === 'rbf') {
    if (options.rbfInterpolate && points.weights) {
      yield 'weights count only between repeated points when interpolating; set rbfInterpolate to false';
    }
  } else if (fallbacks > triangles / 2) {
    yield `${fallbacks} of ${triangles} hybrid fits fell back to a polynomial; ` +
      'lower degree, rbfScale or hybridMinSingularValue to keep the radial functions';
  } else if (degrees[options.degree] < triangles / 2) {
    yield `only ${degrees[options.degree]} of ${triangles} local fits kept degree ${options.degree}; ` +
      'raise minPoints or lower minSingularValue to keep more';
  }
}

/** Says so when the surface swings far beyond the data. It does so in gaps, where no residual shows it. */
export function* overshootAdvice(
  { method }: ResolvedLocalOptions,
  { heights: [low, high] }: PreparedPoints,
  { coefficients, smoothness }: TriangularSpline,
): Generator<string> {
  const stride = nodeLength(smoothness);
  let overshoot = 0;
  for (let at = 0; at < coefficients.length; at += stride) {
    overshoot = Math.max(overshoot, low - coefficients[at], coefficients[at] - high);
  }
  // A range that is only rounding is no yardstick.
  const range = Math.max(high - low, 1e-9 * Math.abs(high));
  if (range > 0 && overshoot > MOST_OVERSHOOT * range) {
    yield `the surface leaves the range of z by ${Number((overshoot / range).toPrecision(2))} times that range; ` +
      `${STEADYING_OPTIONS[method]}, or use method "multilevel"`;
  }
}
