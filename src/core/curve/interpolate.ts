import { SplineError, show } from '../errors.js';
import { checkKnownOptions, flag, invalidOption } from '../options.js';
import { BSplineCurve } from './bspline-curve.js';
import { checkSolved, collocation, collocationWithEnds } from './collocation.js';
import { clampedKnots, interpolationKnots, periodicKnots } from './knots.js';
import { observe } from './least-squares.js';
import { monotoneInterpolant } from './monotone.js';
import { type CurvePoints, joinEnds, prepareSamples, type Samples } from './samples.js';

/**
 * What holds at the ends of an interpolating cubic: the first two pieces are one cubic, and so are the last two;
 * the second derivative is zero; the curve repeats; or it has these slopes at the least x and the greatest.
 */
export type CurveEnds =
  'not-a-knot' | 'natural' | 'periodic' | { readonly slopes: readonly [first: number, last: number] };

/** The options of `interpolateCurve`. */
export interface InterpolateCurveOptions {
  /** The default is `'not-a-knot'`. For `'periodic'`, the last point repeats the first, one period later. */
  readonly ends?: CurveEnds;
  /** Never overshoots, as SciPy's `PchipInterpolator`, at the price of jumps in the second derivative. */
  readonly monotone?: boolean;
}

/** Periodic ends may differ by this share of the range of y, as sin 0 and sin 200π do. */
const JOIN_TOLERANCE: number = 1e-12;

/**
 * The cubic spline through two or more points with distinct x, in any order. A number in place of the options is
 * ignored, so that `lists.map(interpolateCurve)` works.
 *
 * @example
 * const step = interpolateCurve({ x: [0, 1, 2, 3], y: [0, 0, 1, 1] }, { monotone: true });
 * step.at(0.5); // 0
 */
export function interpolateCurve(
  points: Pick<CurvePoints, 'x' | 'y'>,
  options?: InterpolateCurveOptions | number,
): BSplineCurve {
  const given = typeof options === 'number' ? {} : (options ?? {});
  const samples = prepareSamples(points, 2, 'refuse');
  checkOptions(given);
  const { ends, monotone } = given;
  if (monotone) return monotoneInterpolant(samples.x, samples.columns[0]);
  if (ends !== 'periodic') return interpolant(samples.x, samples.columns[0], ends);
  checkEndsMeet(samples);
  return interpolants(joinEnds(samples))[0];
}

/** The cubic through each column of merged samples: periodic if they are, and otherwise not-a-knot. */
export function interpolants(samples: Samples): BSplineCurve[] {
  const { x, columns, periodic } = samples;
  if (!periodic) return columns.map((y) => interpolant(x, y));
  return observe({ ...samples, masses: x.map(() => 1) }, periodicKnots(x)).solve();
}

/** The cubic through `y` at increasing `x`. */
export function interpolant(
  x: Float64Array,
  y: Float64Array,
  ends: Exclude<CurveEnds, 'periodic'> = 'not-a-knot',
): BSplineCurve {
  if (ends !== 'not-a-knot') return withEnds(x, y, ends === 'natural' ? undefined : ends.slopes);
  // Two points give a line and three a parabola, each as a single cubic.
  if (x.length === 2) return withEnds(x, y);
  if (x.length === 3)
    return withEnds(Float64Array.of(x[0], x[2]), Float64Array.of(y[0], y[2]), parabolaSlopes(x, y));
  const knots = interpolationKnots(x);
  const coefficients = y.slice();
  collocation('x', x, knots).solve(coefficients);
  checkSolved(coefficients);
  return new BSplineCurve({ knots, coefficients });
}

/** The interpolant with a knot at every site. Without `slopes` its ends are natural. */
function withEnds(x: Float64Array, y: Float64Array, slopes?: readonly [number, number]): BSplineCurve {
  const last = x.length - 1;
  const knots = clampedKnots(x, x.subarray(1, -1));
  const coefficients = new Float64Array(x.length + 2).fill(y[0], 0, 1).fill(y[last], -1);
  coefficients.set(y.subarray(1, -1), 2);
  if (slopes) {
    coefficients[1] = y[0] + (slopes[0] * (x[1] - x[0])) / 3;
    coefficients[last + 1] = y[last] - (slopes[1] * (x[last] - x[last - 1])) / 3;
  }
  collocationWithEnds(x, knots, !slopes).solve(coefficients);
  checkSolved(coefficients);
  return new BSplineCurve({ knots, coefficients });
}

/** The end slopes of the parabola through three points. */
function parabolaSlopes(x: Float64Array, y: Float64Array): [number, number] {
  const [left, right] = [0, 1].map((i) => (y[i + 1] - y[i]) / (x[i + 1] - x[i]));
  const share = (x[1] - x[0]) / (x[2] - x[0]);
  return [left - share * (right - left), right + (1 - share) * (right - left)];
}

function checkOptions(options: InterpolateCurveOptions): void {
  if (Object(options).periodic !== undefined) {
    throw new SplineError('invalid-option', `"periodic" is not an option; use ends: 'periodic'`);
  }
  checkKnownOptions(options, ['ends', 'monotone']);
  const { ends, monotone } = options;
  if (flag('monotone', monotone) && ends !== undefined) {
    throw new SplineError('conflicting-options', `monotone chooses its own ends, but ends is ${show(ends)}`);
  }
  if (ends === undefined || ends === 'not-a-knot' || ends === 'natural' || ends === 'periodic') return;
  if (!Object.hasOwn(Object(ends), 'slopes')) {
    throw invalidOption('ends', '"not-a-knot", "natural", "periodic" or { slopes: [first, last] }', ends);
  }
  checkKnownOptions(ends, ['slopes']);
  if (ends.slopes?.length !== 2 || ![0, 1].every((end) => Number.isFinite(ends.slopes[end]))) {
    throw invalidOption('ends.slopes', 'two finite numbers, [first, last]', ends.slopes);
  }
}

function checkEndsMeet({ x, columns: [y] }: Samples): void {
  const last = x.length - 1;
  const range = y.reduce((largest, value) => Math.max(largest, Math.abs(value - y[0])), 0);
  if (Math.abs(y[last] - y[0]) <= JOIN_TOLERANCE * range + 4 * Number.EPSILON * Math.abs(y[0])) return;
  throw new SplineError(
    'invalid-argument',
    `periodic ends need the same first and last y, but y is ${y[0]} at x = ${x[0]} and ${y[last]} at x = ${x[last]}; add the first point again, one period later`,
  );
}
