export type { Axis, Grid, UniformAxis } from './core/axis.js';
export type { Column } from './core/columns.js';
export { SplineError, type SplineErrorCode } from './core/errors.js';
export type { Interval } from './core/options.js';
export type { OutsidePolicy } from './core/outside.js';
export type { Cells, Domain } from './core/scattered/frame.js';
export type { RadialFunctionName } from './core/scattered/local/radial-functions.js';
export type {
  HybridOptions,
  MultilevelOptions,
  PolynomialOptions,
  RbfOptions,
  ResolvedScatteredOptions,
  ScatteredOptions,
} from './core/scattered/options.js';
export type { PointSource, ScatteredPoints } from './core/scattered/points.js';
export type { Backend, Residuals, ScatteredReport, StageReport } from './core/scattered/report.js';
export type { JobOptions, Progress } from './core/steps.js';
export type {
  Surface,
  SurfaceDerivatives,
  SurfaceOptions,
  SurfacePoints,
  SurfaceValues,
} from './core/surface.js';
export {
  type TriangularOptions,
  TriangularSpline,
  type TriangularSplineParts,
} from './core/triangular/spline.js';
export { createEngine, type EngineOptions } from './engine/create.js';
export type { Engine } from './engine/engine.js';
