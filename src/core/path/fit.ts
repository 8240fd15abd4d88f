import type { BSplineCurve } from '../curve/bspline-curve.js';
import { interpolant, interpolants } from '../curve/interpolate.js';
import type { Samples } from '../curve/samples.js';
import { checkSquarable, type SmoothCurveReport, type Smoothed, smoothSamples } from '../curve/smooth.js';
import { SplineError } from '../errors.js';
import { misspeltKeys } from '../misspelt.js';
import { checkKnownOptions, flag } from '../options.js';
import type { BSplinePath } from './bspline-path.js';
import { AXES } from './evaluation.js';
import { type PathPoints, parametersOf, Track } from './track.js';

/** The options of `interpolatePath`. */
export interface InterpolatePathOptions {
  /** Joins the last point smoothly to the first, which it may repeat or not. The default is false. */
  readonly closed?: boolean;
}

/** The options of `smoothPath`. */
export interface SmoothPathOptions extends InterpolatePathOptions {
  /**
   * The sum of the squared weighted distances to allow between the points and their places on the path. By default
   * it is chosen by cross-validation.
   */
  readonly smoothing?: number;
  /** The most knots, counting the four at each end. By default there is no limit. */
  readonly maxKnots?: number;
}

/** What `smoothPath` achieved. */
export interface SmoothPathReport extends SmoothCurveReport {
  /** The parameter of each point's place on the path. */
  readonly t: Float64Array;
}

/** A fitted path and its report. */
export interface PathFit {
  readonly spline: BSplinePath;
  readonly report: SmoothPathReport;
}

/** By chord length a path's speed is near its length. An end this many times as fast swings wide by about a chord. */
const WILD_SPEED: number = 8;

/**
 * The cubic path through two or more distinct points, with two continuous derivatives.
 *
 * @example
 * const loop = interpolatePath({ x: [0, 1, 1, 0], y: [0, 0, 1, 1] }, { closed: true });
 * const { x, y } = loop.resample(100);
 */
export function interpolatePath(
  points: Omit<PathPoints, 'weights'>,
  options: InterpolatePathOptions | number = {},
): BSplinePath {
  const given = typeof options === 'number' ? {} : options;
  checkKnownOptions(given, ['closed']);
  const track = new Track(points, flag('closed', given.closed));
  const steps = track.steps();
  if (track.t) {
    checkOnePlaceAtATime(track.t, steps);
    return track.path(interpolants(track.samples(track.t)));
  }
  const samples = track.samples(parametersOf(steps));
  const curves = interpolants(samples);
  const length = steps.reduce((sum, step) => sum + step);
  // Not-a-knot ends are the more accurate, but magnify the turns of a track that jitters beside one.
  const swings = !track.closed && [0, 1].some((end) => speedAt(curves, end) > WILD_SPEED * length);
  return track.path(swings ? samples.columns.map((y) => interpolant(samples.x, y, 'natural')) : curves);
}

/**
 * A cubic path near noisy points, made as `smoothCurve` makes a curve, with the same knots for every coordinate.
 *
 * @example
 * const { spline } = smoothPath({ x: eastings, y: northings });
 * console.log(spline.length());
 */
export function smoothPath(points: PathPoints, options: SmoothPathOptions = {}): PathFit {
  checkKnownOptions(options, ['closed', 'smoothing', 'maxKnots']);
  const track = new Track(points, flag('closed', options.closed));
  for (const [axis, column] of track.columns.entries()) checkSquarable(AXES[axis], column);
  const smooth = (t: Float64Array): Smoothed => {
    const samples = track.samples(t);
    return smoothSamples(track.t ? samples : withoutRepeats(samples), options);
  };
  const t = track.t ?? smoothParameters(track, smooth);
  const { curves, report } = smooth(t);
  const warnings = [...misspeltKeys(points, ['z', 't', 'weights']), ...report.warnings];
  return { spline: track.path(curves), report: { ...report, warnings, t: t.slice(0, points.x.length) } };
}

/**
 * Chords between noisy points are noisy too, and a fit against their sum follows that noise. So they are measured
 * between the points of a first fit, which is made against the points' numbers.
 */
function smoothParameters(track: Track, smooth: (t: Float64Array) => Smoothed): Float64Array {
  const chords = track.steps();
  const numbers = parametersOf(chords.map(Math.sign));
  const x = numbers.subarray(0, track.columns[0].length);
  const steps = track.steps(smooth(numbers).curves.map((curve) => curve.evaluate({ x }).value));
  // A fit that has shrunk to a point has no chords to give.
  return parametersOf(steps.every((step, i) => step > 0 || chords[i] === 0) ? steps : chords);
}

/** A repeated point is no new measurement, and would persuade cross-validation that there is no noise. */
function withoutRepeats(samples: Samples): Samples {
  return { ...samples, count: samples.x.length - +samples.periodic };
}

function speedAt(curves: readonly BSplineCurve[], t: number): number {
  return Math.hypot(...curves.map((curve) => curve.derivative().at(t)));
}

/** `steps` has one more than `t` if the path is closed. */
function checkOnePlaceAtATime(t: Float64Array, steps: Float64Array): void {
  const i = t.findIndex((value, k) => value === t[k - 1] && steps[k] > 0);
  if (i > 0) {
    throw new SplineError(
      'duplicate-coordinate',
      `t[${i - 1}] and t[${i}] are both ${t[i]}, but their points differ; smoothPath accepts that`,
    );
  }
  if (!(steps[t.length] > 0)) return;
  throw new SplineError(
    'invalid-argument',
    `a closed path with t must end on its first point, but ends ${steps[t.length]} from it; add the first point again, one period later`,
  );
}
