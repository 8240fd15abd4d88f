import { asFloat64, type Column, commonLength } from '../columns.js';
import { SplineError, show } from '../errors.js';
import { checkKnownOptions } from '../options.js';
import { evaluateLocated, locateAll } from './batch.js';
import { BSplineCurve } from './bspline-curve.js';
import {
  allocateCurveFields,
  type CurveDerivatives,
  type CurveOptions,
  type CurveQueries,
  type CurveValues,
  curveOptions,
  curveValues,
  queryColumn,
  type Screened,
  screen,
} from './evaluation.js';
import type { Located } from './pieces.js';

/** How a `CurvePlan` locates its points. */
export interface CurvePlanOptions extends Pick<CurveOptions, 'side' | 'outside'> {
  /**
   * Each point's knot interval, as in `CurvePlan.intervals`, in place of a search and of `side`. A number
   * below the first interval or above the last skips the point, which then counts as below or above.
   */
  readonly intervals?: Int32Array | Uint32Array | Column;
}

/**
 * Points located once among some knots, for evaluating many curves on those knots.
 *
 * @example
 * const plan = new CurvePlan(curves[0], { x });
 * const columns = curves.map((curve) => plan.evaluate(curve).value);
 */
export class CurvePlan {
  /**
   * For each point the `i` with `knots[i] ≤ x ≤ knots[i + 1]` whose piece is evaluated. A point that is not
   * evaluated has `knots.length` if it is above the domain, and otherwise -1.
   */
  readonly intervals: Int32Array;
  /** The number of points below the domain. */
  readonly below: number;
  /** The number of points above the domain. */
  readonly above: number;
  readonly #curve: BSplineCurve;
  readonly #located: Located;

  /** Locates `points` among the knots of `curve`. */
  constructor(curve: BSplineCurve, points: CurveQueries, options: CurvePlanOptions = {}) {
    checkCurve(curve);
    checkKnownOptions(options, ['side', 'outside', 'intervals']);
    const { intervals, ...search } = options;
    const { side, outside } = curveOptions(search, curve.periodic);
    if (intervals !== undefined && options.side !== undefined) {
      throw new SplineError('conflicting-options', 'side has no effect when intervals are given');
    }
    const x = queryColumn(points);
    const given = intervals === undefined ? undefined : checkedIntervals(intervals as Column, x);
    const kept = given ? skipUnwanted(curve, x, given) : { x, below: 0, above: 0 };
    const queries = screen('x', kept.x, curve.domain, outside, curve.periodic);

    this.#curve = curve;
    this.#located = given ? adopt(curve, queries.x, given) : locateAll(curve.pieces, queries.x, side);
    if (!given && curve.periodic && outside === 'extrapolate')
      curve.pieces.crossJoin(queries.x, side, this.#located);
    this.below = kept.below + queries.below;
    this.above = kept.above + queries.above;
    this.intervals = this.#located.pieces.map((piece, i) => {
      if (!Number.isNaN(queries.x[i])) return curve.pieces.spans[piece];
      const isAbove = x[i] > curve.domain[1] || (given && given[i] >= curve.coefficients.length);
      return isAbove ? curve.knots.length : -1;
    });
    Object.freeze(this);
  }

  /** Evaluates a curve that has the plan's knots and degree. */
  evaluate<Order extends CurveDerivatives = 0>(
    curve: BSplineCurve,
    options: Pick<CurveOptions<Order>, 'derivatives'> = {},
  ): CurveValues<Order> {
    checkCurve(curve);
    checkKnownOptions(options, ['derivatives']);
    checkSameKnots(curve, this.#curve);
    const fields = allocateCurveFields(this.intervals.length, curveOptions(options).derivatives);
    for (const [derivative, field] of fields.entries())
      evaluateLocated(curve.powers.get(derivative), curve.degree + 1, this.#located, field);
    return curveValues(fields, this);
  }
}

function checkCurve(curve: unknown): void {
  if (curve instanceof BSplineCurve) return;
  throw new SplineError('invalid-argument', `curve must be a BSplineCurve, but is ${show(curve)}`);
}

function checkSameKnots(curve: BSplineCurve, planned: BSplineCurve): void {
  if (curve.degree !== planned.degree || curve.knots.length !== planned.knots.length) {
    throw new SplineError(
      'invalid-knots',
      `the curve has ${curve.knots.length} knots of degree ${curve.degree}, but the plan has ${planned.knots.length} of degree ${planned.degree}`,
    );
  }
  if (curve.periodic !== planned.periodic) {
    const [is, isNot] = curve.periodic ? ['curve', 'plan'] : ['plan', 'curve'];
    throw new SplineError('invalid-knots', `the ${is} is periodic, but the ${isNot} is not`);
  }
  const i = curve.knots.findIndex((knot, j) => knot !== planned.knots[j]);
  if (i < 0) return;
  throw new SplineError(
    'invalid-knots',
    `knots[${i}] is ${curve.knots[i]}, but the plan has ${planned.knots[i]}`,
  );
}

function checkedIntervals(intervals: Column, x: Float64Array): Float64Array {
  commonLength({ x, intervals });
  const spans = asFloat64('intervals', intervals);
  const i = spans.findIndex((span) => !Number.isInteger(span));
  if (i < 0) return spans;
  throw new SplineError('invalid-argument', `intervals[${i}] must be a whole number, but is ${spans[i]}`);
}

/** The queries, with NaN for those whose interval is not one of the curve's. */
function skipUnwanted(curve: BSplineCurve, queries: Float64Array, spans: Float64Array): Screened {
  let below = 0;
  let above = 0;
  const x = queries.map((query, i) => {
    if (Number.isNaN(query)) return NaN;
    if (spans[i] < curve.degree) below++;
    else if (spans[i] >= curve.coefficients.length) above++;
    else return query;
    return NaN;
  });
  return { x, below, above };
}

/** Takes the caller's intervals, after checking that each holds its point. */
function adopt(
  { pieces, knots, domain, periodic }: BSplineCurve,
  x: Float64Array,
  spans: Float64Array,
): Located {
  const pieceOfSpan = new Int32Array(knots.length).fill(-1);
  for (let piece = 0; piece < pieces.count; piece++) pieceOfSpan[pieces.spans[piece]] = piece;

  const located = { pieces: new Int32Array(x.length), offsets: new Float64Array(x.length).fill(NaN) };
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i])) continue;
    const span = spans[i];
    // The join of a periodic curve lies in both its first piece and its last.
    const isAcrossJoin =
      periodic && domain.includes(x[i]) && x[i] !== knots[span] && x[i] !== knots[span + 1];
    const query = isAcrossJoin ? domain[+(x[i] === domain[0])] : x[i];
    const nearest = Math.min(Math.max(query, domain[0]), domain[1]);
    if (pieceOfSpan[span] < 0 || nearest < knots[span] || nearest > knots[span + 1]) {
      throw new SplineError(
        'invalid-argument',
        `intervals[${i}] is ${span}, but [${knots[span]}, ${knots[span + 1]}] is not a piece that holds x[${i}], ${x[i]}`,
      );
    }
    located.pieces[i] = pieceOfSpan[span];
    located.offsets[i] = pieces.offset(pieceOfSpan[span], query);
  }
  return located;
}
