import type { Interval } from '../../core/options.js';

/** The true number is `offset + scale * stored`. */
export interface Units {
  readonly offset: number;
  readonly scale: number;
}

/** The units in which every `stride`-th value from `start` lies in [-1, 1]. */
export function unitsOf(values: Float64Array, stride: number = 1, start: number = 0): Units {
  let min = Infinity;
  let max = -Infinity;
  for (let i = start; i < values.length; i += stride) {
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return { offset: min / 2 + max / 2, scale: max / 2 - min / 2 };
}

/** `[from, to)` ranges that cover `count` items, with as many in each as fit `room`, but at least one. */
export function ranges(count: number, room: number): Interval[] {
  const length = Math.max(Math.floor(room), 1);
  return Array.from({ length: Math.ceil(count / length) }, (_, i) => [
    i * length,
    Math.min((i + 1) * length, count),
  ]);
}

/** `describe`, run only once for each immutable spline. */
export function perSpline<Spline extends object, Result>(
  describe: (spline: Spline) => Result,
): (spline: Spline) => Result {
  const known = new WeakMap<Spline, Result>();
  return (spline) => {
    const result = known.get(spline) ?? describe(spline);
    known.set(spline, result);
    return result;
  };
}
