import type { ChebyshevSeries } from '../../core/chebyshev/chebyshev-series.js';
import { differentiateSeries } from '../../core/chebyshev/recurrences.js';
import { chebyshevClenshawWgsl } from '../../generated/shaders.js';
import type { Evaluator } from './evaluator.js';

/**
 * A query is placed by its float32 distance from the start of a piece. These shares of the domain, measured
 * from its upper end, cut pieces that make that distance as fine there as it is at the lower end.
 */
const CUTS: readonly number[] = [2 ** -1, 2 ** -4, 2 ** -8, 2 ** -12, 2 ** -16];

/** How a device evaluates a `ChebyshevSeries`. */
export function chebyshevEvaluator(series: ChebyshevSeries): Evaluator {
  const [min, max] = series.domain;
  const breaks = Float64Array.from(new Set([min, ...CUTS.map((share) => max - share * (max - min)), max]));
  const scale = series.coefficients.subarray(1).reduce((sum, term) => sum + Math.abs(term), 0) || 1;
  return {
    label: 'chebyshev/clenshaw',
    code: [chebyshevClenshawWgsl],
    axes: [{ breaks }],
    valueOffset: series.coefficients[0] / 2,
    valueScale: scale,
    tiles: (gpu) => [
      {
        from: 0,
        to: breaks.length - 1,
        bind: () => ({
          buffers: {
            terms: gpu.resident(series, 'terms', () => packTerms(series.coefficients, scale)),
            reaches: gpu.resident(series, 'reaches', () => packReaches(breaks, min, max)),
          },
          params: { degree: series.degree },
        }),
      },
    ],
  };
}

/** The series without its constant term, and three derivatives on [-1, 1], side by side. */
function packTerms(coefficients: Float64Array, scale: number): Float32Array {
  const packed = new Float32Array(4 * coefficients.length);
  let terms: Float64Array = coefficients.with(0, 0);
  for (let derivative = 0; derivative < 4; derivative++) {
    for (const [k, term] of terms.entries()) packed[4 * k + derivative] = (k === 0 ? term / 2 : term) / scale;
    terms = differentiateSeries(terms, 2);
  }
  return packed;
}

function packReaches(breaks: Float64Array, min: number, max: number): Float32Array {
  const rate = 2 / (max - min);
  const reaches = Array.from(breaks.subarray(0, -1), (start, piece) => {
    const [end, gap] = piece === 0 ? [-1, 0] : [1, start - max];
    return [end, rate * gap, rate * (breaks[piece + 1] - start), 0];
  });
  return new Float32Array(reaches.flat());
}
