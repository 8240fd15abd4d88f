import { SplineError, show } from '../errors.js';
import { checkKnownOptions, type Interval, integerIn, interval, positive } from '../options.js';
import { clenshaw } from './recurrences.js';

/** How `ChebyshevSeries.fromFunction` samples. Give `degree` or `tolerance`, or neither. */
export interface ChebyshevOptions {
  /** Where to approximate the function. It is called at both ends. */
  readonly domain: Interval;
  /** Interpolate at `degree + 1` Chebyshev points; at most 8192. By default the degree is chosen. */
  readonly degree?: number;
  /** Drop terms below this share of the function's largest magnitude. The default is rounding level. */
  readonly tolerance?: number;
}

const MAX_DEGREE: number = 8192;
const FIRST_DEGREE: number = 16;

/** Places that no Chebyshev grid holds, at which aliasing shows. */
const PROBES: readonly number[] = [-0.8713, -0.3391, 0.1127, 0.6043];

/** The coefficients of a series that approximates `f`. */
export function approximate(f: (x: number) => number, options: ChebyshevOptions): Float64Array {
  if (typeof f !== 'function') {
    throw new SplineError('invalid-argument', `f must be a function, but is ${show(f)}`);
  }
  checkKnownOptions(options, ['domain', 'degree', 'tolerance']);
  const [min, max] = interval('domain', options.domain);
  const sample = (t: number): number => {
    const x = t < 0 ? min + ((1 + t) / 2) * (max - min) : max - ((1 - t) / 2) * (max - min);
    const value = f(x);
    if (Number.isFinite(value)) return value;
    throw new SplineError('not-finite', `f(${x}) must be a finite number, but is ${show(value)}`);
  };

  if (options.degree === undefined) {
    // Far from the origin, rounding x already disturbs f by more than rounding f does.
    const rounding = 4 * Number.EPSILON * Math.max(1, Math.max(-min, max) / (max - min));
    return resolve(sample, positive('tolerance', options.tolerance ?? rounding), rounding);
  }
  if (options.tolerance !== undefined) {
    throw new SplineError('conflicting-options', 'give degree or tolerance, not both');
  }
  const degree = integerIn('degree', options.degree, 0, MAX_DEGREE);
  return degree === 0 ? Float64Array.of(2 * sample(0)) : cosineTransform(sampleGrid(sample, degree));
}

/**
 * Doubles the degree until the last quarter of the terms is negligible, and drops the negligible tail.
 * `rounding` bounds how far a sample's t lies from where it should.
 */
function resolve(sample: (t: number) => number, tolerance: number, rounding: number): Float64Array {
  for (let degree = FIRST_DEGREE; degree <= MAX_DEGREE; degree *= 2) {
    const values = sampleGrid(sample, degree);
    const coefficients = cosineTransform(values);
    const size = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
    // A sample errs by its slope times that rounding, and each term by a mean of those errors.
    const noise = (rounding * Math.hypot(...slopes(values))) / degree;
    const negligible = Math.max(size * tolerance, size * Number.EPSILON * Math.sqrt(degree), noise);
    const last = coefficients.findLastIndex((term) => Math.abs(term) > negligible);
    const kept = coefficients.subarray(0, Math.max(last, 0) + 1);
    const agrees = (t: number): boolean => Math.abs(clenshaw(kept, t) - sample(t)) <= degree * negligible;
    if (last < 0.75 * degree && PROBES.every(agrees)) return kept;
  }
  throw new SplineError(
    'numerical-failure',
    `f is not resolved to ${tolerance} by degree ${MAX_DEGREE}; if it is not smooth, give a degree or a larger tolerance`,
  );
}

function slopes(values: Float64Array): Float64Array {
  const n = values.length - 1;
  return values
    .subarray(1)
    .map((next, j) => (next - values[j]) / (chebyshevPoint(j + 1, n) - chebyshevPoint(j, n)));
}

/** cos(π j / n), written as a sine so that it is exactly antisymmetric about the middle. */
function chebyshevPoint(j: number, n: number): number {
  return Math.sin((Math.PI * (n - 2 * j)) / (2 * n));
}

function sampleGrid(sample: (t: number) => number, degree: number): Float64Array {
  return Float64Array.from({ length: degree + 1 }, (_, j) => sample(chebyshevPoint(j, degree)));
}

/** The series through `values` at the Chebyshev points: a discrete cosine transform of type I. */
function cosineTransform(values: Float64Array): Float64Array {
  const n = values.length - 1;
  const cosines = Float64Array.from({ length: 2 * n }, (_, j) => chebyshevPoint(Math.min(j, 2 * n - j), n));
  return values.map((_, k) => {
    let sum = (values[0] + (k % 2 ? -values[n] : values[n])) / 2;
    for (let j = 1, angle = k; j < n; j++) {
      sum += values[j] * cosines[angle];
      angle += angle + k < 2 * n ? k : k - 2 * n;
    }
    return (k === n ? sum : 2 * sum) / n;
  });
}
