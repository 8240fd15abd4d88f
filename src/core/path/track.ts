import { asFloat64, type Column, checkFinite, checkWeights, commonLength } from '../columns.js';
import type { BSplineCurve } from '../curve/bspline-curve.js';
import { joinEnds, mergeTies, type Samples } from '../curve/samples.js';
import { SplineError } from '../errors.js';
import { checkObject } from '../options.js';
import { BSplinePath } from './bspline-path.js';
import { AXES } from './evaluation.js';

/** The points of a path, in order along it. A point may repeat. */
export interface PathPoints {
  readonly x: Column;
  readonly y: Column;
  /** For a path in space. */
  readonly z?: Column;
  /**
   * The parameter of each point, such as its time, never decreasing. On a closed path the last point then repeats
   * the first. By default t runs from 0 to 1, in proportion to the distance from point to point.
   */
  readonly t?: Column;
  /** For `smoothPath`: positive factors on the distances from the path. The default is 1. */
  readonly weights?: Column;
}

/** A step below this share of the whole way is rounding error, and no move. */
const STANDSTILL: number = 1e-12;

/** Checked points, measured from the first so that map coordinates keep their digits. */
export class Track {
  readonly closed: boolean;
  readonly columns: readonly Float64Array[];
  /** The caller's parameters. */
  readonly t: Float64Array | undefined;
  readonly #weights: Float64Array;
  readonly #origin: readonly number[];

  constructor(points: PathPoints, closed: boolean) {
    checkObject('points', points);
    const names = (['x', 'y', 'z', 't', 'weights'] as const).filter(
      (name, k) => k < 2 || points[name] != null,
    );
    const count = commonLength(Object.fromEntries(names.map((name) => [name, points[name]])));
    const given: Partial<Record<keyof PathPoints, Float64Array>> = {};
    for (const name of names) {
      given[name] = asFloat64(name, points[name] as Column);
      checkFinite(name, given[name]);
    }
    const coordinates = AXES.flatMap((axis) => (given[axis] ? [given[axis]] : []));
    this.closed = closed;
    this.columns = coordinates.map((column) => column.map((value) => value - column[0]));
    this.t = given.t;
    this.#weights = given.weights ?? new Float64Array(count).fill(1);
    this.#origin = coordinates.map((column) => column[0]);
    checkWeights(this.#weights);
    if (this.t) checkParameters(this.t);
  }

  /** The distance to each point from the one before, and last the way home if closed. It is 0 for a repeat. */
  steps(columns: readonly Float64Array[] = this.columns): Float64Array {
    const [x, y, z] = columns;
    const steps = new Float64Array(x.length && x.length + +this.closed).map((_, k) => {
      const [from, to] = [Math.max(k - 1, 0), k % x.length];
      return Math.hypot(x[to] - x[from], y[to] - y[from], z ? z[to] - z[from] : 0);
    });
    const rounding = 2 * Number.EPSILON * (Math.hypot(...this.#origin) || 0);
    const least = STANDSTILL * steps.reduce((sum, step) => sum + step, 0) + rounding;
    if (least < Infinity) return steps.map((step) => (step > least ? step : 0));
    throw new SplineError(
      'numerical-failure',
      'the length of the path overflows float64; scale the points down',
    );
  }

  /** The points as samples at the parameters `t`. One more parameter than points is the first point again. */
  samples(t: Float64Array): Samples {
    const count = this.#weights.length;
    const comesHome = t.length > count;
    const again = (column: Float64Array): Float64Array => t.map((_, i) => column[i % count]);
    const weights = again(this.#weights);
    // The first point then counts half at each end.
    if (comesHome) weights[0] = weights[count] = Math.SQRT1_2 * weights[0];
    const samples = { ...mergeTies(t, this.columns.map(again), weights), count };
    return this.closed ? joinEnds(samples) : samples;
  }

  /** The path that has a fitted curve for each column. */
  path(curves: readonly BSplineCurve[]): BSplinePath {
    const dimension = curves.length as 2 | 3;
    const controlPoints = new Float64Array(dimension * curves[0].coefficients.length).map(
      (_, k) => this.#origin[k % dimension] + curves[k % dimension].coefficients[Math.floor(k / dimension)],
    );
    return new BSplinePath({ knots: curves[0].knots, controlPoints, dimension, closed: this.closed });
  }
}

/** The running sum of `steps`, from 0 to 1. */
export function parametersOf(steps: Float64Array): Float64Array {
  let total = 0;
  const sums = steps.map((step) => {
    total += step;
    return total;
  });
  if (total > 0) return sums.map((sum) => sum / total);
  throw new SplineError(
    'too-few-points',
    `a path needs at least 2 distinct points, but has ${Math.min(steps.length, 1)}`,
  );
}

function checkParameters(t: Float64Array): void {
  const i = t.findIndex((value, k) => value < t[k - 1]);
  if (i > 0) {
    throw new SplineError('unordered-axis', `t must not decrease, but t[${i}] is ${t[i]} after ${t[i - 1]}`);
  }
  if (t[0] < t[t.length - 1]) return;
  throw new SplineError(
    'too-few-points',
    `a path needs at least 2 distinct t, but has ${Math.min(t.length, 1)}`,
  );
}
