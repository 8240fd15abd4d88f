import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BSplineCurve, ChebyshevSeries, CurvePlan } from '../../src/index.js';
import { seededRandom } from '../support/random.js';
import { expectClose, expectRefusal } from './expectations.js';
import { e02bc } from './nag-examples.js';
import { randomCurve, uniform } from './random-splines.js';

/** Checks `property` on curves of degree 1 to 5 with repeated knots, and points in their domains. */
function forAllCurves(property) {
  const check = (seed, degree) => {
    const random = seededRandom(seed);
    const curve = randomCurve(random, { degree, repeats: 0.25 });
    property(curve, uniform(random, 20, curve.domain));
  };
  fc.assert(fc.property(fc.nat(), fc.integer({ min: 1, max: 5 }), check), { seed: 1, numRuns: 60 });
}

describe('BSplineCurve', () => {
  it('finds the piece on either side of every knot, however they cluster', () => {
    const random = seededRandom(1);
    const steps = randomCurve(random, { count: 400, degree: 0, decades: 9, start: -5 });
    const { knots, coefficients } = steps;
    const x = knots.subarray(1, -1);
    expect(steps.evaluate({ x }).value).toEqual(coefficients.subarray(1));
    expect(steps.evaluate({ x }, { side: 'left' }).value).toEqual(coefficients.subarray(0, -1));
  });

  it('takes the right-hand value at a fourfold knot, and the only one at each end', () => {
    const knots = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2];
    const curve = new BSplineCurve({ knots, coefficients: [1, 1, 1, 2, 5, 5, 5, 7] });
    expect([0, 1, 2].map((x) => curve.at(x))).toEqual([1, 5, 7]);
    expectClose(curve.evaluate({ x: [0, 1, 2] }, { side: 'left' }).value, [1, 2, 7], 1e-14);
  });

  it('has derivative splines that match its derivatives', () => {
    forAllCurves((curve, x) => {
      const result = curve.evaluate({ x }, { derivatives: 3 });
      let derived = curve;
      for (const field of [result.value, result.dx, result.dxx, result.dxxx]) {
        expectClose(
          x.map((site) => derived.at(site)),
          field,
          1e-9,
        );
        derived = derived.derivative();
      }
    });
  });

  it('gives a derivative of any order in one call', () => {
    forAllCurves((curve) => {
      for (let order = 0, derived = curve; order < 10; order++, derived = derived.derivative())
        expect(curve.derivative(order)).toEqual(derived);
    });
    expectRefusal(() => e02bc.derivative(-1), 'invalid-option', 'order');
  });

  it('has an antiderivative that starts where asked and rises by the integral', () => {
    forAllCurves((curve, x) => {
      const area = curve.antiderivative(7);
      expect(area.domain).toEqual(curve.domain);
      const integrals = x.map((to) => 7 + curve.integral(undefined, to));
      expectClose(area.evaluate({ x }).value, integrals, 1e-13);
      expectClose(area.derivative().evaluate({ x }).value, curve.evaluate({ x }).value, 1e-12);
      expect(curve.integral(x[0], x[1])).toBe(-curve.integral(x[1], x[0]));
    });
  });

  it('integrates a sliver far from the start to full relative accuracy', () => {
    expect(e02bc.integral(5, 5 + 2 ** -45) * 2 ** 45).toBeCloseTo(16.25, 11);
  });

  it('is not changed by later writes to its inputs', () => {
    const coefficients = Float64Array.of(1, 3);
    const line = new BSplineCurve({ knots: [0, 0, 1, 1], coefficients, degree: 1 });
    coefficients.fill(0);
    expect(line.at(0.5)).toBe(2);
    expect(Object.isFrozen(line)).toBe(true);
  });

  it.each([
    [{ knots: [0, 0, 0, 0, 1, 1, 1] }, 'invalid-knots', 'at least 8'],
    [{ knots: [0, 0, 0, 2, 1, 3, 3, 3] }, 'invalid-knots', 'knots[4] is 1 after 2'],
    [{ knots: [0, 0, 0, 1, 1, 2, 2, 2] }, 'degenerate-domain', 'knots[3] is 1 and knots[4] is 1'],
    [{ knots: [0, 0, 0, 0, NaN, 1, 1, 1] }, 'not-finite', 'knots[4]'],
    [{ coefficients: [1, 2, 3, 4, 0, 0, 0, 0] }, 'length-mismatch', 'drop the last 4'],
    [{ coefficients: [1, 2, 3] }, 'length-mismatch', 'has 3 values'],
    [{ coefficients: [1, null, 3, 4] }, 'not-finite', 'coefficients[1]'],
    [{ degree: 2.5 }, 'invalid-option', 'degree'],
  ])('refuses %j', (change, code, text) => {
    const valid = { knots: [0, 0, 0, 0, 1, 1, 1, 1], coefficients: [1, 2, 3, 4] };
    expectRefusal(() => new BSplineCurve({ ...valid, ...change }), code, text);
  });

  it('refuses to integrate beyond degree 7', () => {
    expectRefusal(() => randomCurve(seededRandom(1), { degree: 7 }).antiderivative(), 'limit-exceeded', '8');
  });
});

describe.each([
  ['BSplineCurve', new BSplineCurve({ knots: [1, 1, 1, 1, 3, 3, 3, 3], coefficients: [0, 0, 0, 8] })],
  ['ChebyshevSeries', ChebyshevSeries.fromFunction((x) => (x - 1) ** 3, { domain: [1, 3] })],
])('a %s at and beyond its ends', (_, cube) => {
  const x = [0, 2, NaN, 4, 5];
  const rounded = (field) => [...field].map((value) => Math.round(value) + 0);

  it.each([
    ['nan', [NaN, 1, NaN, NaN, NaN], [NaN, 6, NaN, NaN, NaN]],
    ['clamp', [0, 1, NaN, 8, 8], [6, 6, NaN, 6, 6]],
    ['extrapolate', [-1, 1, NaN, 27, 64], [6, 6, NaN, 6, 6]],
  ])('follows the policy %s, and counts', (outside, value, dxxx) => {
    const result = cube.evaluate({ x }, { outside, derivatives: 3 });
    expect([rounded(result.value), rounded(result.dxxx)]).toEqual([value, dxxx]);
    expect(result).toMatchObject({ outside: 3, below: 1, above: 2 });
    expect(rounded(cube.evaluate({ x }, { outside }).value)).toEqual(value);
  });

  it('counts a miss by rounding as inside', () => {
    expect(cube.at(3 + 4e-16)).toBe(cube.at(3));
    expect(cube.evaluate({ x: [1 - 2e-16, 3 + 4e-16] }, { outside: 'throw' }).outside).toBe(0);
  });

  it('gives NaN for NaN, and nothing for nothing', () => {
    expect([cube.at(NaN), cube.integral(NaN)]).toEqual([NaN, NaN]);
    expect(cube.evaluate({ x: [] })).toEqual({ value: new Float64Array(0), outside: 0, below: 0, above: 0 });
  });

  it('refuses bad queries and options', () => {
    expectRefusal(() => cube.at(3.5), 'outside-domain', 'x is 3.5');
    expectRefusal(() => cube.at('2'), 'invalid-argument', '"2"');
    expectRefusal(() => cube.integral(1, 4), 'outside-domain', 'to is 4');
    expectRefusal(() => cube.antiderivative(NaN), 'not-finite', 'valueAtStart');
    expectRefusal(() => cube.evaluate([2]), 'invalid-argument', 'points');
    expectRefusal(() => cube.evaluate({ x: [2, 7] }, { outside: 'throw' }), 'outside-domain', 'x[1] is 7');
    expectRefusal(() => cube.evaluate({ x }, { derivatives: 4 }), 'invalid-option', 'derivatives');
    expectRefusal(() => cube.evaluate({ x }, { side: 'up' }), 'invalid-option', 'side');
  });
});

describe('CurvePlan', () => {
  const x = [3, -1, 0.5, 7, 6, NaN];

  it('evaluates any curve on its knots as the curve itself does', () => {
    forAllCurves((curve, inside) => {
      const points = { x: [...inside, ...curve.knots, NaN] };
      const other = new BSplineCurve({ ...curve, coefficients: curve.coefficients.toReversed() });
      for (const options of [{}, { side: 'left' }, { outside: 'clamp' }, { outside: 'extrapolate' }]) {
        const expected = other.evaluate(points, { ...options, derivatives: 2 });
        const plan = new CurvePlan(curve, points, options);
        const given = new CurvePlan(curve, points, { outside: options.outside, intervals: plan.intervals });
        expect(plan.evaluate(other, { derivatives: 2 })).toEqual(expected);
        expect(given.evaluate(other, { derivatives: 2 })).toEqual(expected);
      }
    });
  });

  it('numbers the intervals by knot, and marks points outside', () => {
    expect([...new CurvePlan(e02bc, { x }).intervals]).toEqual([7, -1, 3, 14, 9, -1]);
  });

  it('skips the points whose interval is out of range', () => {
    const result = new CurvePlan(e02bc, { x: [1, 3, 5] }, { intervals: [0, 4, 99] }).evaluate(e02bc, {
      derivatives: 1,
    });
    expect([...result.dx]).toEqual([NaN, expect.closeTo(10.5, 12), NaN]);
    expect(result).toMatchObject({ below: 1, above: 1 });
  });

  it('refuses wrong intervals and other knots', () => {
    const plan = (intervals, side) => () => new CurvePlan(e02bc, { x: [3] }, { intervals, side });
    expectRefusal(plan([3]), 'invalid-argument', 'intervals[0] is 3');
    expectRefusal(plan([5]), 'invalid-argument', 'intervals[0] is 5');
    expectRefusal(plan([4.5]), 'invalid-argument', 'whole number');
    expectRefusal(plan([4, 4]), 'length-mismatch', 'intervals has 2');
    expectRefusal(plan([4], 'left'), 'conflicting-options', 'side');
    const moved = new BSplineCurve({ ...e02bc, knots: e02bc.knots.with(4, 2) });
    expectRefusal(() => plan([4])().evaluate(moved), 'invalid-knots', 'knots[4] is 2');
    expectRefusal(() => plan([4])().evaluate(e02bc.derivative()), 'invalid-knots', 'degree 2');
  });
});
