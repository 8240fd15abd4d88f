import { type Column, finiteCopy } from '../columns.js';
import { SplineError } from '../errors.js';
import { checkKnownOptions, type Interval, integerIn, interval, invalidOption, oneOf } from '../options.js';
import { clenshaw, differentiateSeries } from './recurrences.js';

/** The layout of a two-variable Chebyshev series, and the variable to differentiate by. */
export interface ChebyshevAxisOptions {
  /** The number of terms in each variable. The coefficient of Tᵢ(x) Tⱼ(y) is at `j * nx + i`. */
  readonly shape: readonly [nx: number, ny: number];
  /** The variable to differentiate by. */
  readonly axis: 'x' | 'y';
  /** The range of that variable. */
  readonly domain: Interval;
}

/** A partial derivative of a two-variable Chebyshev series. */
export interface ChebyshevPartial {
  /** The same shape as the input, with zeros for the highest terms along the axis. */
  readonly coefficients: Float64Array;
  /** The input at the lower end of the axis, as a series in the other variable. */
  readonly valueAtStart: Float64Array;
}

/**
 * Differentiates a two-variable Chebyshev series along either axis. Terms with i = 0 or j = 0 are halved.
 *
 * @example
 * // The product x y, differentiated by y.
 * const { coefficients } = differentiateChebyshev([0, 0, 0, 1], { shape: [2, 2], axis: 'y', domain: [-1, 1] });
 */
export function differentiateChebyshev(
  coefficients: Column,
  options: ChebyshevAxisOptions,
): ChebyshevPartial {
  const terms = finiteCopy('coefficients', coefficients);
  checkKnownOptions(options, ['shape', 'axis', 'domain']);
  const [nx, ny] = checkedShape(options.shape, terms.length);
  const [min, max] = interval('domain', options.domain);
  const alongX = oneOf('axis', options.axis, ['x', 'y']) === 'x';
  const [stride, lineStride] = alongX ? [1, nx] : [nx, 1];

  const line = new Float64Array(alongX ? nx : ny);
  const valueAtStart = new Float64Array(alongX ? ny : nx);
  for (let k = 0; k < valueAtStart.length; k++) {
    for (let i = 0; i < line.length; i++) line[i] = terms[k * lineStride + i * stride];
    valueAtStart[k] = clenshaw(line, -1);
    const derived = differentiateSeries(line, max - min);
    for (let i = 0; i < line.length; i++) terms[k * lineStride + i * stride] = derived[i];
  }
  return { coefficients: terms, valueAtStart };
}

function checkedShape(shape: unknown, length: number): number[] {
  if (!Array.isArray(shape) || shape.length !== 2) throw invalidOption('shape', '[nx, ny]', shape);
  const [nx, ny] = [0, 1].map((i) => integerIn(`shape[${i}]`, shape[i], 1));
  if (nx * ny === length) return [nx, ny];
  throw new SplineError('length-mismatch', `coefficients has ${length} values, but shape is ${nx} × ${ny}`);
}
