import { asFloat64, type Column, checkColumn, checkWeights, finiteCopy } from '../columns.js';
import { MAX_DEGREE } from '../curve/bspline-curve.js';
import { deBoor } from '../curve/de-boor.js';
import { insideDomain } from '../curve/evaluation.js';
import { checkedKnots } from '../curve/knots.js';
import { Pieces } from '../curve/pieces.js';
import { SplineError, show } from '../errors.js';
import { allocating } from '../job.js';
import { checkKnownOptions, checkObject, flag, type Interval, integerIn, oneOf } from '../options.js';
import { ArcLength } from './arc-length.js';
import {
  type PathCoordinates,
  type PathDerivatives,
  type PathOptions,
  type PathQueries,
  type PathValues,
  pathFields,
  pathOptions,
} from './evaluation.js';
import { PathForm } from './form.js';

/** The ends of a closed path may be apart by this share of its size. */
const GAP: number = 1e-6;
const MAX_RESAMPLED: number = 2 ** 27;

/** What defines a `BSplinePath`. The arrays are copied. */
export interface BSplinePathInit {
  /** One for each control point and `degree + 1` more, never decreasing. The end knots need not repeat. */
  readonly knots: Column;
  /** Flat, with each point's coordinates side by side. */
  readonly controlPoints: Column;
  readonly dimension: 2 | 3;
  /** From 1 to 7. The default is 3. */
  readonly degree?: number;
  /** One positive number for each control point, which makes the path rational: a NURBS. */
  readonly weights?: Column;
  /** Whether the path goes round again beyond its domain. Its ends must meet. The default is false. */
  readonly closed?: boolean;
}

/**
 * A B-spline in the plane or in space, as a function of a parameter t. It is immutable: do not write to its arrays.
 *
 * @example
 * const quarterCircle = new BSplinePath({
 *   dimension: 2,
 *   degree: 2,
 *   knots: [0, 0, 0, 1, 1, 1],
 *   controlPoints: [1, 0, 1, 1, 0, 1],
 *   weights: [1, Math.SQRT1_2, 1],
 * });
 * quarterCircle.length(); // π / 2
 */
export class BSplinePath {
  /** The full knot vector. */
  readonly knots: Float64Array;
  /** Flat, with each point's coordinates side by side. */
  readonly controlPoints: Float64Array;
  /** One for each control point, if the path is rational. */
  readonly weights: Float64Array | undefined;
  /** The number of coordinates of a point. */
  readonly dimension: 2 | 3;
  /** The degree of the pieces. */
  readonly degree: number;
  /** Whether the path goes round again beyond its domain. */
  readonly closed: boolean;
  /** The range of t. */
  readonly domain: Interval;
  readonly #form: PathForm;
  readonly #local: Float64Array;
  #arcs: ArcLength | undefined;

  constructor(init: BSplinePathInit) {
    checkObject('the path', init);
    // A path's own fields, which include its domain, also define it.
    checkKnownOptions({ ...init, domain: undefined }, [
      'knots',
      'controlPoints',
      'dimension',
      'degree',
      'weights',
      'closed',
    ]);
    this.dimension = oneOf('dimension', init.dimension, [2, 3]);
    this.degree = integerIn('degree', init.degree ?? 3, 1, MAX_DEGREE);
    this.closed = flag('closed', init.closed);
    this.knots = checkedKnots('knots', init.knots, this.degree);
    this.controlPoints = finiteCopy('controlPoints', init.controlPoints);
    this.weights = init.weights == null ? undefined : finiteCopy('weights', init.weights);
    checkLengths(this);
    if (this.weights) checkWeights(this.weights);
    this.#form = new PathForm(this, new Pieces(this.knots, this.degree));
    this.#local = new Float64Array(this.degree + 1);
    this.domain = this.#form.pieces.domain;
    if (this.closed) checkEndsMeet(this);
    Object.freeze(this);
  }

  /** @internal */
  get form(): PathForm {
    return this.#form;
  }

  /** The point at `t`, as `[x, y]` or `[x, y, z]`. Throws outside the domain, unless the path is closed. */
  at(t: number): [x: number, y: number] | [x: number, y: number, z: number] {
    const { knots, controlPoints, weights, dimension, degree } = this;
    const { pieces, origin } = this.#form;
    const inside = insideDomain('t', t, this.domain, this.closed);
    const span = pieces.spans[pieces.locate(inside)];
    const weighted = (term: (i: number) => number): number => {
      for (let i = span - degree, j = 0; i <= span; i++, j++) this.#local[j] = (weights?.[i] ?? 1) * term(i);
      return deBoor(knots, span, degree, this.#local, inside);
    };
    const weight = weights ? weighted(() => 1) : 1;
    const point = origin.map((_, axis) => weighted((i) => controlPoints[dimension * i + axis]) / weight);
    return point as [number, number];
  }

  /** The points, and up to two derivatives, at many parameters in any order. */
  evaluate<Order extends PathDerivatives = 0>(
    points: PathQueries,
    options: PathOptions<Order> = {},
  ): PathValues<Order> {
    const { derivatives } = pathOptions(options, this.closed);
    checkObject('points', points);
    checkColumn('t', points.t);
    const t = asFloat64('t', points.t);
    const fields = allocating(`${t.length} results`, () =>
      pathFields(this.dimension, derivatives).map(() => new Float64Array(t.length)),
    );
    return this.evaluateInto({ t }, options, fields);
  }

  /** @internal */
  evaluateInto<Order extends PathDerivatives>(
    { t }: { readonly t: Float64Array },
    options: PathOptions<Order>,
    fields: readonly Float64Array[],
  ): PathValues<Order> {
    const { derivatives, side, outside } = pathOptions(options, this.closed);
    const { below, above } = this.#form.evaluate(
      { name: 't', values: t, side, outside, periodic: this.closed },
      fields,
    );
    const named = pathFields(this.dimension, derivatives).map((name, k) => [name, fields[k]]);
    return { ...Object.fromEntries(named), outside: below + above, below, above };
  }

  /** The arc length of the whole path, to about twelve digits. */
  length(): number {
    return this.#arcLength().total;
  }

  /** The t at an arc length from the start. Throws beyond the ends, unless the path is closed. */
  parameterAt(distance: number): number {
    const length = this.length();
    // A loop that has shrunk to a point is there at every distance.
    if (this.closed && length === 0 && Number.isFinite(distance)) return this.domain[0];
    const inside = insideDomain('distance', distance, [0, length], this.closed);
    return Number.isNaN(inside) ? NaN : this.#arcLength().parameterAt(inside);
  }

  /** `count` points, evenly spaced by arc length. They include both ends, which on a closed path are one point. */
  resample(count: number): PathCoordinates {
    integerIn('count', count, 2, MAX_RESAMPLED);
    const arcs = this.#arcLength();
    const t = new Float64Array(count).map((_, i) => arcs.parameterAt(arcs.total * (i / (count - 1))));
    const { x, y, z } = this.evaluate({ t });
    return z ? { x, y, z } : { x, y };
  }

  #arcLength(): ArcLength {
    this.#arcs ??= new ArcLength(this.#form);
    return this.#arcs;
  }
}

function checkLengths({ knots, controlPoints, weights, dimension, degree }: BSplinePath): void {
  const count = knots.length - degree - 1;
  const check = (name: string, { length }: Float64Array, each: number): void => {
    if (length === count * each) return;
    throw new SplineError(
      'length-mismatch',
      `${name} has ${length} values, but ${knots.length} knots of degree ${degree} need ${count * each}: ${each} for each of ${count} control points`,
    );
  };
  check('controlPoints', controlPoints, dimension);
  if (weights) check('weights', weights, 1);
}

function checkEndsMeet(path: BSplinePath): void {
  const [start, end] = path.domain.map((t) => path.at(t));
  const meets = (value: number, axis: number): boolean =>
    Math.abs(value - end[axis]) <= GAP * path.form.reach + 64 * Number.EPSILON * Math.abs(value);
  if (start.every(meets)) return;
  throw new SplineError(
    'conflicting-options',
    `closed is true, but the path starts at ${show(start)} and ends at ${show(end)}`,
  );
}
