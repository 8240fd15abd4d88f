import assert from 'node:assert/strict';
import {
  BSplineCurve,
  type BSplineCurveInit,
  type ChebyshevAxisOptions,
  type ChebyshevOptions,
  type ChebyshevPartial,
  ChebyshevSeries,
  type ChebyshevSeriesInit,
  type Column,
  type CurveDerivatives,
  type CurveFit,
  type CurveOptions,
  CurvePlan,
  type CurvePlanOptions,
  type CurvePoints,
  type CurveQueries,
  type CurveReport,
  type CurveValues,
  deserialize,
  differentiateChebyshev,
  type FitCurveOptions,
  fitCurve,
  type Interval,
  interpolateCurve,
  type OutsidePolicy,
  type SmoothCurveOptions,
  type SmoothCurveReport,
  type Spline,
  SplineError,
  serialize,
  smoothCurve,
} from 'webgpu-splines';
import { areTexts, CODES, hasCode, near } from './support.js';

const domain: Interval = [0, 2];
const x: Column = Array.from({ length: 9 }, (_, i) => i / 4);
const cubes: CurvePoints = {
  x,
  y: Float64Array.from(x, (t) => t ** 3),
  weights: new Float32Array(9).fill(2),
};

/** `curve` is x³ on [0, 2]. */
function checkCube(curve: BSplineCurve | ChebyshevSeries): void {
  near(curve.domain, domain);
  near([curve.degree, curve.at(1.5), curve.integral(), curve.integral(0, 1)], [3, 3.375, 4, 0.25]);
  near([curve.derivative().at(1), curve.derivative(2).at(1)], [3, 6]);
  near([curve.antiderivative().at(2), curve.antiderivative(1).at(2)], [4, 5]);

  const queries: CurveQueries = { x: [-1, 1, 3] };
  const derivatives = 3 satisfies CurveDerivatives;
  const options: CurveOptions<3> = { derivatives, side: 'left', outside: 'extrapolate' };
  const values: CurveValues<3> = curve.evaluate(queries, options);
  const fields: Float64Array[] = [values.value, values.dx, values.dxx, values.dxxx];
  near(
    fields.map((field) => field[2]),
    [27, 27, 18, 6],
    1e-7,
  );
  near([values.outside, values.below, values.above], [2, 1, 1]);
  const past = (outside?: OutsidePolicy): number =>
    curve.evaluate({ x: [3] }, { outside, side: 'right' }).value[0];
  assert.ok(Number.isNaN(past()) && Number.isNaN(past('nan')));
  near(past('clamp'), 8);
  assert.throws(() => past('throw'), hasCode('outside-domain'));

  const bytes: Uint8Array<ArrayBuffer> = serialize(curve);
  const again: Spline = deserialize(bytes.slice().buffer);
  assert.ok(again instanceof BSplineCurve || again instanceof ChebyshevSeries);
  near(again.coefficients, curve.coefficients, 0);
}

export function checkCurves(): void {
  const init: BSplineCurveInit = { knots: [0, 0, 0, 0, 2, 2, 2, 2], coefficients: [0, 0, 0, 8], degree: 3 };
  const curve = new BSplineCurve(init);
  near(curve.knots, init.knots);
  checkCube(curve);
  checkCube(new BSplineCurve({ knots: init.knots, coefficients: init.coefficients }));
  checkCube(interpolateCurve({ x, y: cubes.y }));

  const fitting: FitCurveOptions = { knots: [1] };
  const fit: CurveFit = fitCurve(cubes, fitting);
  const report: CurveReport = fit.report;
  checkCube(fit.spline);
  near(report.sumOfSquares, 0);
  assert.equal(report.converged, true);

  const smoothing: SmoothCurveOptions = { smoothing: 0.5, warmStart: fit, maxKnots: 12 };
  const smooth: CurveFit<SmoothCurveReport> = smoothCurve(cubes, smoothing);
  near([smooth.report.smoothing, smooth.report.floor], [0.5, 0]);
  assert.ok(smooth.report.converged && smooth.report.sumOfSquares <= 0.501);
  areTexts(smooth.report.warnings);
  near(smoothCurve(cubes, { smoothing: 0.5, warmStart: curve }).spline.at(1), 1, 0.4);
  near(smoothCurve(cubes).spline.at(1), 1, 0.1);

  const locating: CurvePlanOptions = { side: 'left', outside: 'nan' };
  const plan = new CurvePlan(curve, { x: [-1, 1, 3] }, locating);
  const intervals: Int32Array = plan.intervals;
  near([...intervals, plan.below, plan.above], [-1, 3, 8, 1, 1]);
  near(new CurvePlan(curve, { x: [1] }, { intervals: [3] }).evaluate(curve, { derivatives: 1 }).dx, 3);
  near(new CurvePlan(curve, { x: [1] }).evaluate(curve).value, 1);

  const terms: ChebyshevSeriesInit = { coefficients: [5, 3.75, 1.5, 0.25], domain };
  checkCube(new ChebyshevSeries(terms));
  near(new ChebyshevSeries(terms).valueAtStart, 0);
  const byDegree: ChebyshevOptions = { domain, degree: 3 };
  checkCube(ChebyshevSeries.fromFunction((t) => t ** 3, byDegree));
  near(ChebyshevSeries.fromFunction(Math.exp, { domain, tolerance: 1e-12 }).at(1), Math.E);
  for (const axis of ['x', 'y'] as const) {
    const along: ChebyshevAxisOptions = { shape: [2, 2], axis, domain };
    const partial: ChebyshevPartial = differentiateChebyshev([0, 0, 0, 1], along);
    near(partial.coefficients, axis === 'x' ? [0, 0, 2, 0] : [0, 2, 0, 0]);
    near(partial.valueAtStart, [0, -1]);
  }

  assert.throws(() => interpolateCurve({ x, y: [1] }), hasCode('length-mismatch'));
  assert.throws(() => deserialize(new Uint8Array(99)), SplineError);
  for (const code of CODES) {
    const error: Error = new SplineError(code, 'why', { cause: 1 });
    assert.ok(hasCode(code)(error) && error.message === 'why' && error.cause === 1);
  }
}
