import { describe, expect, it } from 'vitest';
import {
  BSplineCurve,
  BSplineSurface,
  fitCurve,
  interpolateCurve,
  interpolateGrid,
  smoothCurve,
} from '../../src/index.js';
import { expectClose } from './expectations.js';
import cases from './fixtures/scipy.json' with { type: 'json' };

const TOLERANCE = 1e-10;

describe('agreement with SciPy', () => {
  it.each(cases.interpolation)('interpolates $x.length points', ({ x, y, knots, coefficients }) => {
    const spline = interpolateCurve({ x, y });
    expect([...spline.knots]).toEqual(knots);
    expectClose(spline.coefficients, coefficients, TOLERANCE);
  });

  it.each(cases.leastSquares)('fits tied, weighted points on $knots.length knots with repeats', (known) => {
    const { spline, report } = fitCurve(known.points, { knots: known.knots });
    expectClose(spline.coefficients, known.coefficients, TOLERANCE);
    expectClose([report.sumOfSquares], [known.sumOfSquares], TOLERANCE);
  });

  it.each(cases.smoothing)("smooths $points.x.length points on splrep's knots", ({ points, cold }) => {
    for (const { smoothing, knots, coefficients, sumOfSquares } of cold) {
      const { spline, report } = smoothCurve(points, { smoothing });
      expect([...spline.knots]).toEqual(knots);
      expectClose(spline.coefficients, coefficients, 1e-8);
      expectClose([report.sumOfSquares], [sumOfSquares], 1e-8);
      expect(report.converged).toBe(true);
    }
  });

  it('follows a chain of warm starts', () => {
    const { points, fits } = cases.warmStarts;
    let warmStart = smoothCurve(points, { smoothing: 1e9 });
    for (const { smoothing, breaks, coefficients } of fits) {
      warmStart = smoothCurve(points, { smoothing, warmStart });
      expect([...new Set(warmStart.spline.knots)]).toEqual(breaks);
      expectClose(warmStart.spline.coefficients, coefficients, 1e-8);
    }
  });

  it.each(cases.curves)(
    'evaluates, extends and integrates an unclamped curve of degree $spline.degree',
    (known) => {
      const curve = new BSplineCurve(known.spline);
      const { value, dx, dxx, dxxx } = curve.evaluate(known, { derivatives: 3, outside: 'extrapolate' });
      expectClose([...value, ...dx, ...dxx, ...dxxx], known.derivatives.flat(), TOLERANCE);
      const integrals = known.integrals.map((_, i) => curve.integral(known.x[i], known.x[i + 1]));
      expectClose(integrals, known.integrals, TOLERANCE);
    },
  );

  it.each(cases.grids)('interpolates a grid of $x.length × $y.length', (known) => {
    expectClose(interpolateGrid(known).coefficients, known.coefficients, TOLERANCE);
  });

  it.each(cases.surfaces)(
    'evaluates an unclamped surface of degrees $spline.degree',
    ({ spline, grid, fields }) => {
      const result = new BSplineSurface(spline).evaluateGrid(grid, { derivatives: 2 });
      for (const [name, known] of Object.entries(fields)) expectClose(result[name], known, TOLERANCE);
    },
  );
});
