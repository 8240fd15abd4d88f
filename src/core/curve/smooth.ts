import { SplineError } from '../errors.js';
import { misspeltKeys } from '../misspelt.js';
import { checkKnownOptions, flag, integerIn, invalidOption, nonNegative } from '../options.js';
import { BSplineCurve } from './bspline-curve.js';
import { crossValidate } from './cross-validation.js';
import { interpolants } from './interpolate.js';
import { addKnots, enoughKnots, polynomialStage, type Stage, stageAt } from './knot-placement.js';
import { type CurveFit, type CurveReport, sumOfSquares } from './least-squares.js';
import { PenalisedFits } from './penalty.js';
import { type CurvePoints, joinEnds, prepareSamples, type Samples } from './samples.js';

/** The options of `smoothCurve`. */
export interface SmoothCurveOptions {
  /**
   * The sum of squared weighted residuals to allow: 0 interpolates, and a large value gives one cubic. With
   * weights of 1/σ, try the number of points. By default it is chosen by cross-validation.
   */
  readonly smoothing?: number;
  /** An earlier result, or its spline, whose knots are kept and added to. It needs `smoothing`. */
  readonly warmStart?: CurveFit | BSplineCurve;
  /** The most knots, counting the four at each end. By default there is no limit. */
  readonly maxKnots?: number;
  /** Makes the curve repeat, with the least x and the greatest one period apart. Their y may differ, as in a tie. */
  readonly periodic?: boolean;
}

/** What `smoothCurve` achieved. */
export interface SmoothCurveReport extends CurveReport {
  /** The smoothing factor, given or chosen. */
  readonly smoothing: number;
  /** The least sum of squares of any curve. It is above 0 when tied x have different y. */
  readonly floor: number;
  /** Why `converged` is false; otherwise empty. */
  readonly warnings: readonly string[];
}

/** A curve for each column of some samples. */
export interface Smoothed {
  readonly curves: BSplineCurve[];
  readonly report: SmoothCurveReport;
}

/** The last round of knot placement: how many it added, and the sum of squares before it. */
interface Round {
  readonly added: number;
  readonly before: number;
}

/** The sum of squares has to meet the smoothing factor to this share of it. */
const TOLERANCE: number = 0.001;

/** With fewer points, cross-validation cannot afford the freedom to go round, and would choose a constant. */
const FEWEST_IN_LOOP: number = 7;

const LARGEST_Y: number = 1e140;

const FIRST_ROUND: Round = { added: 0, before: 0 };

/** Lets a warm start go on at the pace at which its spline stopped. */
const lastRounds: WeakMap<BSplineCurve, Round> = /* @__PURE__ */ new WeakMap();

/**
 * The cubic spline with the smallest jumps in its third derivative whose sum of squares is `smoothing`, on
 * knots that Dierckx's method places. The points may be in any order, with tied x.
 *
 * @example
 * const { spline, report } = smoothCurve({ x: hours, y: temperatures }, { periodic: true });
 */
export function smoothCurve(
  points: CurvePoints,
  options: SmoothCurveOptions = {},
): CurveFit<SmoothCurveReport> {
  const samples = prepareSamples(points);
  checkKnownOptions(options, ['smoothing', 'warmStart', 'maxKnots', 'periodic']);
  checkSquarable('y', samples.columns[0]);
  const { curves, report } = smoothSamples(
    flag('periodic', options.periodic) ? joinEnds(samples) : samples,
    options,
  );
  return {
    spline: curves[0],
    report: { ...report, warnings: [...misspeltKeys(points), ...report.warnings] },
  };
}

/** `smoothCurve` for all the columns at once, on the same knots and with one sum of squares. */
export function smoothSamples(samples: Samples, options: SmoothCurveOptions): Smoothed {
  const enough = enoughKnots(samples);
  const maxKnots = Math.min(integerIn('maxKnots', options.maxKnots ?? enough, 8), enough);
  const warm = warmSpline(options.warmStart);
  // Only a path can have so few sites. One polynomial passes through them all.
  const isShort = samples.x.length < 4 && !samples.periodic;

  if (options.smoothing === undefined) {
    if (warm) throw new SplineError('conflicting-options', 'warmStart needs a smoothing factor');
    const isShortLoop = samples.periodic && samples.count < FEWEST_IN_LOOP && maxKnots === enough;
    const curves = isShort || isShortLoop ? interpolants(samples) : crossValidate(samples, maxKnots);
    return withReport(samples, curves, maxKnots);
  }
  const smoothing = nonNegative('smoothing', options.smoothing);
  if (smoothing === 0 && maxKnots < enough) {
    throw new SplineError(
      'conflicting-options',
      `smoothing 0 interpolates, which takes ${enough} knots, but maxKnots is ${maxKnots}`,
    );
  }
  const curves = isShort ? interpolants(samples) : smooth(samples, smoothing, maxKnots, warm);
  return withReport(samples, curves, maxKnots, smoothing);
}

/** Every choice is made by sums of squares, so they must neither overflow nor vanish. */
export function checkSquarable(name: string, y: Float64Array): void {
  let largest = 0;
  for (let i = 0; i < y.length; i++) largest = Math.max(largest, Math.abs(y[i]));
  if (largest === 0 || (largest > 1 / LARGEST_Y && largest < LARGEST_Y)) return;
  throw new SplineError(
    'numerical-failure',
    `the largest ${name} has size ${largest}, whose residuals cannot be squared in float64; rescale ${name}`,
  );
}

function smooth(samples: Samples, smoothing: number, maxKnots: number, warm?: BSplineCurve): BSplineCurve[] {
  const allowed = smoothing / samples.weightUnit / samples.weightUnit;
  const tolerance = TOLERANCE * allowed;
  const target = allowed - samples.floor;
  if (target + tolerance <= 0 && maxKnots === enoughKnots(samples)) return interpolants(samples);

  let stage = polynomialStage(samples);
  const ceiling = stage.system.sumOfSquares;
  if (ceiling < target + tolerance) return stage.system.solve();

  let round = (warm && lastRounds.get(warm)) ?? FIRST_ROUND;
  if (warm) stage = resume(samples, warm, maxKnots);
  while (stage.system.sumOfSquares >= target + tolerance && stage.knots.length < maxKnots) {
    round = nextRound(round, stage.system.sumOfSquares, target, tolerance);
    stage = addKnots(samples, stage, Math.min(round.added, maxKnots - stage.knots.length));
  }
  const hasSlack = stage.system.sumOfSquares <= target - tolerance;
  const system = hasSlack
    ? new PenalisedFits(stage.system).reaching(target, tolerance, ceiling)
    : stage.system;
  const curves = system.solve();
  lastRounds.set(curves[0], round);
  return curves;
}

/** Extrapolates the last round's gain per knot to the target, within half and twice that round's knots. */
function nextRound({ added, before }: Round, current: number, target: number, tolerance: number): Round {
  const gain = before - current;
  const needed = gain > tolerance ? Math.floor((added * (current - target)) / gain) : Infinity;
  return { added: Math.max(Math.min(needed, 2 * added), added >> 1, 1), before: current };
}

function warmSpline(warmStart: SmoothCurveOptions['warmStart']): BSplineCurve | undefined {
  if (warmStart === undefined || warmStart instanceof BSplineCurve) return warmStart;
  if (warmStart?.spline instanceof BSplineCurve) return warmStart.spline;
  throw invalidOption('warmStart', 'an earlier result of smoothCurve, or its spline', warmStart);
}

/** The stage on an earlier spline's knots. If the data have changed, each knot moves up to the next site. */
function resume(samples: Samples, warm: BSplineCurve, maxKnots: number): Stage {
  const last = samples.x.length - 1;
  const sites = new Set([0]);
  let site = 0;
  for (const knot of warm.pieces.breaks.subarray(1, -1)) {
    while (site < last && samples.x[site] < knot) site++;
    if (sites.size + 7 < enoughKnots(samples) && site < last) sites.add(site);
  }
  if (sites.size + 7 <= maxKnots) return stageAt(samples, Int32Array.from(sites.add(last)));
  throw new SplineError(
    'conflicting-options',
    `warmStart has ${sites.size + 7} knots, but maxKnots is ${maxKnots}`,
  );
}

function withReport(samples: Samples, curves: BSplineCurve[], maxKnots: number, given?: number): Smoothed {
  const squares = sumOfSquares(samples, curves);
  const smoothing = given ?? squares;
  const floor = samples.floor * samples.weightUnit * samples.weightUnit;
  const outcome = { sumOfSquares: squares, smoothing, floor };
  const failure = explainMiss(outcome, curves[0].knots.length, maxKnots, enoughKnots(samples));
  return { curves, report: { ...outcome, converged: !failure, warnings: failure ? [failure] : [] } };
}

function explainMiss(
  { sumOfSquares: squares, smoothing, floor }: Omit<SmoothCurveReport, 'converged' | 'warnings'>,
  knots: number,
  maxKnots: number,
  enough: number,
): string | undefined {
  const most = smoothing * (1 + TOLERANCE);
  const least = knots === 8 ? 0 : smoothing * (1 - TOLERANCE);
  if (squares >= least && squares <= most) return undefined;
  if (floor > most)
    return `smoothing ${smoothing} is out of reach: tied x put a floor of ${floor} under the sum of squares`;
  if (smoothing === 0) return undefined;
  const miss = `the sum of squares is ${squares}, not ${smoothing}`;
  if (squares > most && knots === maxKnots && knots < enough)
    return `${miss}: raise maxKnots from ${maxKnots}, or raise smoothing`;
  return `${miss}: rounding errors are too large beside so small a smoothing factor`;
}
