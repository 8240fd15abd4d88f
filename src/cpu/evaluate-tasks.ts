import { type Evaluated, SPLINE_TYPES } from '../core/spline-types.js';
import { transfer } from './transfer.js';

/** Queries of the core's `evaluate`, or the lines of `evaluateGrid`. */
export type Slice = Readonly<Record<string, Float64Array>>;
export type Method = 'evaluate' | 'evaluateGrid';

interface Held {
  evaluate: (slice: Slice) => Evaluated;
}

export function evaluatorOf(spline: object, method: Method, options: object): Held['evaluate'] {
  const methods = spline as Record<Method, (slice: Slice, options: object) => Evaluated>;
  return (slice) => methods[method](slice, options);
}

/** Task: rebuilds a spline for the slices that follow. */
export function holdSpline(
  input: { type: string; parts: object; method: Method; options: object },
  state: Held,
): void {
  state.evaluate = evaluatorOf(
    new SPLINE_TYPES[input.type](input.parts as never),
    input.method,
    input.options,
  );
}

/** Task: evaluates the spline that is held. */
export function evaluateSlice(slice: Slice, state: Held): Evaluated {
  const result = state.evaluate(slice);
  return transfer(
    result,
    Object.values(result).flatMap((field) => (typeof field === 'number' ? [] : field.buffer)),
  );
}
