import { asFloat64, type Column, checkColumn } from '../columns.js';
import { SplineError, show } from '../errors.js';
import { checkKnownOptions, checkObject, type Interval, oneOf } from '../options.js';
import { type OutsidePolicy, outsidePolicy, withRoundingSlack } from '../outside.js';
import { checkCoordinate, type Present, screenAxis } from '../surface.js';

/** Where to evaluate a curve, in any order. */
export interface CurveQueries {
  readonly x: Column;
}

/** The highest order of the derivatives to compute. */
export type CurveDerivatives = 0 | 1 | 2 | 3;

/** How to evaluate a curve. */
export interface CurveOptions<Order extends CurveDerivatives = CurveDerivatives> {
  /** The highest derivative wanted. The default is 0. */
  readonly derivatives?: Order;
  /** Which limit to take exactly on a knot. The default is `'right'`; an end has only one, unless it wraps round. */
  readonly side?: 'left' | 'right';
  /**
   * What a query outside the domain gives. The default is `'nan'`, but for a periodic curve it is
   * `'extrapolate'`, which repeats the curve.
   */
  readonly outside?: OutsidePolicy;
}

/** A curve at many points. Only the derivatives that were asked for are present. */
export type CurveValues<Order extends CurveDerivatives = CurveDerivatives, Field = Float64Array> = {
  readonly value: Field;
  /** The number of queries outside the domain: `below + above`. */
  readonly outside: number;
  /** The number of queries below the domain. */
  readonly below: number;
  /** The number of queries above the domain. */
  readonly above: number;
} & Present<'dx', Field, [Order] extends [1 | 2 | 3] ? true : false> &
  Present<'dxx', Field, [Order] extends [2 | 3] ? true : false> &
  Present<'dxxx', Field, [Order] extends [3] ? true : false>;

/** Queries after the outside policy: NaN where the result is NaN, and moved to the edge where clamped. */
export interface Screened {
  readonly x: Float64Array;
  readonly below: number;
  readonly above: number;
}

/** The fields of a result, by the order of the derivative. */
export const CURVE_FIELDS: readonly string[] = ['value', 'dx', 'dxx', 'dxxx'];

/** Checks the options of a curve's `evaluate` and fills in their defaults. */
export function curveOptions(options: CurveOptions, periodic: boolean = false): Required<CurveOptions> {
  checkKnownOptions(options, ['derivatives', 'side', 'outside']);
  return {
    derivatives: oneOf('derivatives', options.derivatives ?? 0, [0, 1, 2, 3]),
    side: oneOf('side', options.side ?? 'right', ['left', 'right']),
    outside: curvePolicy(options.outside, periodic),
  };
}

/** Checks the `outside` option, whose default is to repeat what is periodic. */
export function curvePolicy(outside: unknown, periodic: boolean): OutsidePolicy {
  return periodic && outside === undefined ? 'extrapolate' : outsidePolicy(outside);
}

/** The checked column of `points`. */
export function queryColumn(points: CurveQueries): Float64Array {
  checkObject('points', points);
  checkColumn('x', points.x);
  return asFloat64('x', points.x);
}

/** Applies the outside policy to one column. It is copied only if it leaves the domain. Messages count from `firstIndex`. */
export function screen(
  name: string,
  queries: Float64Array,
  domain: Interval,
  policy: OutsidePolicy,
  periodic: boolean = false,
  firstIndex: number = 0,
): Screened {
  if (staysWithin(queries, domain)) return { x: queries, below: 0, above: 0 };
  const { coordinates, outside } = screenAxis(name, queries, domain, policy, firstIndex);
  const [low] = withRoundingSlack(domain);
  let below = 0;
  for (let i = 0; i < queries.length; i++) if (queries[i] < low) below++;
  if (periodic) for (let i = 0; i < queries.length; i++) coordinates[i] = wrap(coordinates[i], domain);
  return { x: coordinates, below, above: outside - below };
}

/** `x` moved into the domain by whole periods. Infinity gives NaN. */
export function wrap(x: number, [min, max]: Interval): number {
  if (x >= min && x <= max) return x;
  const phase = (x - min) % (max - min);
  return phase < 0 ? Math.max(max + phase, min) : Math.min(min + phase, max);
}

/** Whether no value lies outside the interval. NaN does not. */
export function staysWithin(x: Float64Array, range: Interval): boolean {
  const min = range[0];
  const max = range[1];
  for (let i = 0; i < x.length; i++) if (x[i] < min || x[i] > max) return false;
  return true;
}

/** A single query, moved onto the domain if that is periodic, or if rounding left it just outside. NaN passes. */
export function insideDomain(name: string, x: number, domain: Interval, periodic: boolean = false): number {
  if (periodic && Number.isFinite(x)) return wrap(x, domain);
  checkCoordinate(name, x, domain);
  return Math.min(Math.max(x, domain[0]), domain[1]);
}

/** Refuses an argument that is not a finite number. */
export function checkFiniteNumber(name: string, value: number): void {
  if (Number.isFinite(value)) return;
  throw new SplineError('not-finite', `${name} must be a finite number, but is ${show(value)}`);
}

/** One array for the value, and one for each derivative. */
export function allocateCurveFields(count: number, derivatives: number): Float64Array[] {
  return Array.from({ length: derivatives + 1 }, () => new Float64Array(count));
}

/** Gives `fields` their names. */
export function curveValues<Order extends CurveDerivatives>(
  fields: readonly Float64Array[],
  { below, above }: Omit<Screened, 'x'>,
): CurveValues<Order> {
  const named = fields.map((field, order) => [CURVE_FIELDS[order], field]);
  return { ...Object.fromEntries(named), outside: below + above, below, above };
}
