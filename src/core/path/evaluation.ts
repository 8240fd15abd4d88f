import type { Column } from '../columns.js';
import { curvePolicy } from '../curve/evaluation.js';
import { checkKnownOptions, oneOf } from '../options.js';
import type { OutsidePolicy } from '../outside.js';
import type { Present } from '../surface.js';

/** Where to evaluate a path, in any order. */
export interface PathQueries {
  readonly t: Column;
}

/** The highest order of the derivatives to compute. */
export type PathDerivatives = 0 | 1 | 2;

/** How to evaluate a path. */
export interface PathOptions<Order extends PathDerivatives = PathDerivatives> {
  /** 1 adds the velocity `dx`, `dy` and `dz`; 2 also adds `ddx`, `ddy` and `ddz`. The default is 0. */
  readonly derivatives?: Order;
  /** Which limit to take exactly on a knot, as at a corner. The default is `'right'`. */
  readonly side?: 'left' | 'right';
  /**
   * What a query outside the domain gives. The default is `'nan'`, but for a closed path it is `'extrapolate'`,
   * which goes round again.
   */
  readonly outside?: OutsidePolicy;
}

/** Points as columns. Only a path in space has `z`. */
export interface PathCoordinates<Field = Float64Array> {
  readonly x: Field;
  readonly y: Field;
  readonly z?: Field;
}

/** A path at many parameters, with the derivatives by t that were asked for. */
export type PathValues<
  Order extends PathDerivatives = PathDerivatives,
  Field = Float64Array,
> = PathCoordinates<Field> & {
  readonly dz?: Field;
  readonly ddz?: Field;
  /** The number of queries outside the domain: `below + above`. */
  readonly outside: number;
  /** The number of queries below the domain. */
  readonly below: number;
  /** The number of queries above the domain. */
  readonly above: number;
} & Present<'dx' | 'dy', Field, [Order] extends [1 | 2] ? true : false> &
  Present<'ddx' | 'ddy', Field, [Order] extends [2] ? true : false>;

/** The names of the coordinates. */
export const AXES: readonly ('x' | 'y' | 'z')[] = ['x', 'y', 'z'];

/** The fields of a result, in order: the point, then its velocity, then its acceleration. */
export function pathFields(dimension: number, derivatives: number): string[] {
  const prefixes = ['', 'd', 'dd'].slice(0, derivatives + 1);
  return prefixes.flatMap((prefix) => AXES.slice(0, dimension).map((axis) => prefix + axis));
}

/** Checks the options of a path's `evaluate` and fills in their defaults. */
export function pathOptions(options: PathOptions, closed: boolean): Required<PathOptions> {
  checkKnownOptions(options, ['derivatives', 'side', 'outside']);
  return {
    derivatives: oneOf('derivatives', options.derivatives ?? 0, [0, 1, 2]),
    side: oneOf('side', options.side ?? 'right', ['left', 'right']),
    outside: curvePolicy(options.outside, closed),
  };
}
