import { type AxialSpline, typeNameOf } from '../../core/spline-types.js';
import type { GpuScope } from '../scope.js';
import { bSplineSurfaceEvaluator } from './bspline-surface.js';
import { chebyshevEvaluator } from './chebyshev.js';
import { curveEvaluator } from './curve.js';
import type { Evaluator } from './evaluator.js';
import type { SplineEvaluator } from './pass.js';
import { triangularEvaluator } from './triangular.js';

/** By the names of `SPLINE_TYPES`. */
const EVALUATORS: Readonly<
  Record<string, (spline: never, options: never, gpu: GpuScope) => Evaluator | Promise<Evaluator>>
> = {
  TriangularSpline: triangularEvaluator,
  BSplineSurface: bSplineSurfaceEvaluator,
  BSplineCurve: curveEvaluator,
  ChebyshevSeries: chebyshevEvaluator,
};

/** How `spline` is evaluated on a device, under options that its own `evaluate` accepts. */
export async function evaluatorFor(
  gpu: GpuScope,
  spline: AxialSpline,
  options: object = {},
): Promise<SplineEvaluator> {
  return { ...(await EVALUATORS[typeNameOf(spline)](spline as never, options as never, gpu)), spline };
}
