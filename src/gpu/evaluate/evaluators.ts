import { type AxialSpline, typeNameOf } from '../../core/spline-types.js';
import { bSplineSurfaceEvaluator } from './bspline-surface.js';
import { chebyshevEvaluator } from './chebyshev.js';
import { curveEvaluator } from './curve.js';
import type { Evaluator } from './evaluator.js';
import type { SplineEvaluator } from './pass.js';
import { triangularEvaluator } from './triangular.js';

/** By the names of `SPLINE_TYPES`. */
const EVALUATORS: Readonly<Record<string, (spline: never, options: never) => Evaluator>> = {
  TriangularSpline: triangularEvaluator,
  BSplineSurface: bSplineSurfaceEvaluator,
  BSplineCurve: curveEvaluator,
  ChebyshevSeries: chebyshevEvaluator,
};

/** How `spline` is evaluated on a device, under options that its own `evaluate` accepts. */
export function evaluatorFor(spline: AxialSpline, options: object = {}): SplineEvaluator {
  return { ...EVALUATORS[typeNameOf(spline)](spline as never, options as never), spline };
}
