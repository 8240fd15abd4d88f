import { describe, expect, it } from 'vitest';
import { CurvePlan, fitCurve, interpolateCurve, smoothCurve } from '../../src/index.js';
import {
  CURVE_TABLES,
  e01ba,
  e01da,
  e02ah,
  e02ba,
  e02baKnots,
  e02bc,
  e02be,
  e02bf,
  expectPrinted,
  numbers,
} from './nag-examples.js';

describe("the examples in NAG's documents", () => {
  it.each(CURVE_TABLES)('prints the values of $name', ({ spline, x, options, fields }) => {
    const result = spline.evaluate({ x }, options);
    for (const [name, printed] of Object.entries(fields)) expectPrinted(result[name], printed);
    if (fields.value)
      expectPrinted(
        x.map((site) => spline.at(site)),
        fields.value,
      );
  });

  it('prints the knots and coefficients of e01ba', () => {
    const spline = interpolateCurve(e01ba);
    expect([...spline.knots]).toEqual(numbers('0 0 0 0 0.4 0.6 0.75 1 1 1 1'));
    expectPrinted(spline.coefficients, '1.0000 1.1336 1.3726 1.7827 2.1744 2.4918 2.7183');
  });

  it('prints the coefficients and residuals of e02ba', () => {
    const { spline, report } = fitCurve(e02ba, { knots: e02baKnots });
    expect([...new Set(spline.knots)]).toEqual([0.2, 1.5, 2.6, 4, 8, 12]);
    expectPrinted(spline.coefficients, '-0.0465 3.6150 8.5724 9.4261 7.2716 4.1207 3.0822 2.5597');
    expectPrinted([report.sumOfSquares], '1.78e-3');
    expectPrinted(
      e02ba.x.map((x, i) => spline.at(x) - e02ba.y[i]),
      '-4.7e-2 1.1e-1 -1.2e-2 -1.7e-3 -1.3e-2 1.5e-2 -1.0e-2 1.2e-2 -1.8e-2 -7.5e-3 2.6e-2 -8.5e-3 2.8e-3 -3.5e-4',
    );
  });

  it('prints the integral of e02bd', () => {
    expect(e02bc.integral()).toBeCloseTo(100, 12);
  });

  it('prints the knots, coefficients and sum of squares of e02be', () => {
    const { spline, report } = smoothCurve(e02be, { smoothing: 1 });
    expect([...spline.knots]).toEqual([0, 0, 0, 0, 4, 8, 8, 8, 8]);
    expectPrinted(spline.coefficients, '-1.32013 1.35422 5.55096 4.70315 8.22775');
    expectPrinted([report.sumOfSquares], '1.0003');
    expect(report.converged).toBe(true);
  });

  it('prints the interval numbers of e02bf, which count from 1', () => {
    const plan = new CurvePlan(e02bf.spline, e02bf);
    expect([...plan.intervals].map((interval) => interval + 1)).toEqual(e02bf.intervals);
  });

  it('prints the derivative and the value at the lower end of e02ah', () => {
    expectPrinted(e02ah.derivative().coefficients, '1.6881 0.7535 0.1810 0.0295 0.0036 0.0003');
    expectPrinted([e02ah.valueAtStart], '0.3679');
  });

  it('prints the knots, coefficients and mesh of e01da', () => {
    const { spline, grid, values } = e01da;
    expect([...new Set(spline.knotsX)]).toEqual([1, 1.3, 1.5, 1.6, 2]);
    expect([...new Set(spline.knotsY)]).toEqual([0, 0.4, 0.7, 1]);
    expectPrinted(
      spline.coefficients.map((_, k) => spline.coefficients[(k % 6) * 7 + Math.floor(k / 6)]),
      `1.0000 1.1333 1.3667 1.7000 1.9000 2.0000  1.2000 1.3333 1.5667 1.9000 2.1000 2.2000
       1.5833 1.7167 1.9500 2.2833 2.4833 2.5833  2.1433 2.2767 2.5100 2.8433 3.0433 3.1433
       2.8667 3.0000 3.2333 3.5667 3.7667 3.8667  3.4667 3.6000 3.8333 4.1667 4.3667 4.4667
       4.0000 4.1333 4.3667 4.7000 4.9000 5.0000`,
    );
    expectPrinted(spline.evaluateGrid(grid).value, values);
  });
});
