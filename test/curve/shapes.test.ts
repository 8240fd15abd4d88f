// End conditions, monotone and periodic curves, and roots.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CyclicLeastSquares } from '../../src/core/linalg/cyclic-least-squares.js';
import { BSplineCurve, CurvePlan, interpolateCurve, smoothCurve } from '../../src/index.js';
import { rmsDifference } from '../support/measures.js';
import { normal, seededRandom } from '../support/random.js';
import { expectClose, expectRefusal } from './expectations.js';
import shapes from './fixtures/shapes.json';
import { randomCurve, uniform } from './random-splines.js';

const evenly = (count, [min, max]) =>
  Float64Array.from({ length: count }, (_, i) => min + ((max - min) * i) / (count - 1));
const STEP = { x: [0, 1, 2, 3, 4, 5], y: [0, 0, 0, 1, 1, 1] };

describe('interpolateCurve', () => {
  it.each(shapes.curves)('agrees with SciPy on $points.x.length points with $options', (known) => {
    const curve = interpolateCurve(known.points, known.options);
    const result = curve.evaluate({ x: known.at }, { derivatives: 2 });
    for (const [name, field] of Object.entries(known.fields)) expectClose(result[name], field, 1e-10);
    expectClose(
      known.at.map((x) => curve.at(x)),
      known.fields.value,
      1e-10,
    );
    expectClose([curve.integral(known.at[0], known.at[1])], [known.integral], 1e-10);
    expect(curve.solve(known.level)).toEqual(known.roots.map((root) => expect.closeTo(root, 10)));
  });

  it('never overshoots when monotone', () => {
    const point = fc.tuple(
      fc.integer({ min: -6, max: 3 }),
      fc.integer({ min: -3, max: 3 }),
      fc.integer({ min: -4, max: 4 }),
    );
    const keepsShape = (rows) => {
      const x = rows.map((_, i) => rows.slice(0, i).reduce((site, [gap]) => site + 10 ** gap, 0));
      const y = rows.map(([, digit, power]) => digit * 10 ** power);
      const curve = interpolateCurve({ x, y }, { monotone: true });
      for (let i = 1; i < x.length; i++) {
        const values = [
          y[i - 1],
          ...evenly(20, [x[i - 1], x[i]])
            .map((at) => curve.at(at))
            .subarray(1, -1),
          y[i],
        ];
        const slack = 1e-14 * Math.max(Math.abs(y[i - 1]), Math.abs(y[i]));
        const backwards = values.slice(1).map((value, k) => (values[k] - value) * (y[i] < y[i - 1] ? -1 : 1));
        expect(Math.max(...backwards)).toBeLessThanOrEqual(slack);
      }
    };
    fc.assert(fc.property(fc.array(point, { minLength: 2, maxLength: 12 }), keepsShape), {
      seed: 1,
      numRuns: 300,
    });
  });

  it.each(['natural', 'periodic', { slopes: [0, 0] }])(
    'with ends %j passes through very uneven points',
    (ends) => {
      const x = uniform(seededRandom(1), 2000, [0, 1])
        .sort()
        .map((site) => 1.7e9 + 86400 * site ** 3);
      const y = x.map((site) => Math.sin((2 * Math.PI * (site - x[0])) / (x.at(-1) - x[0])));
      expectClose(interpolateCurve({ x, y }, { ends }).evaluate({ x }).value, y, 1e-13);
    },
  );

  it('can be given to map', () => {
    expect([STEP, STEP].map(interpolateCurve)).toEqual([interpolateCurve(STEP), interpolateCurve(STEP)]);
  });

  it.each([
    [{ periodic: true }, 'invalid-option', "use ends: 'periodic'"],
    [{ end: 'natural' }, 'invalid-option', '"end" is not an option'],
    [{ ends: 'clamped' }, 'invalid-option', '"clamped"'],
    [{ ends: { slopes: [1, NaN] } }, 'invalid-option', 'ends.slopes'],
    [{ ends: { slopes: [1] } }, 'invalid-option', 'ends.slopes'],
    [{ monotone: 1 }, 'invalid-option', 'monotone'],
    [{ monotone: true, ends: 'natural' }, 'conflicting-options', '"natural"'],
    [{ ends: 'periodic' }, 'invalid-argument', 'y is 0 at x = 0 and 1 at x = 5'],
    ['natural', 'invalid-argument', 'options'],
  ])('refuses %j', (options, code, text) => expectRefusal(() => interpolateCurve(STEP, options), code, text));

  it('refuses one point', () =>
    expectRefusal(() => interpolateCurve({ x: [1], y: [1] }), 'too-few-points', 'has 1'));
});

describe('a periodic curve', () => {
  const x = evenly(9, [1, 5]);
  const wave = interpolateCurve(
    { x, y: x.map((site) => 2 + Math.sin((Math.PI * site) / 2)) },
    { ends: 'periodic' },
  );

  it('repeats unless another policy is asked for', () => {
    const queries = { x: [-2.5, 1.5, 4001.5, Infinity, NaN] };
    const height = expect.closeTo(wave.at(1.5), 14);
    const { value, ...counts } = wave.evaluate(queries);
    expect([[...value], counts]).toEqual([
      [height, height, height, NaN, NaN],
      { outside: 3, below: 1, above: 2 },
    ]);
    expect(new CurvePlan(wave, queries).evaluate(wave).value).toEqual(value);
    expect([...wave.evaluate(queries, { outside: 'nan' }).value]).toEqual([NaN, height, NaN, NaN, NaN]);
    expectRefusal(() => wave.at(Infinity), 'outside-domain', 'Infinity');
  });

  it('has two sides at its join, in every period', () => {
    const saw = new BSplineCurve({
      knots: [0, 0, 1, 2, 2],
      coefficients: [0, 1, 2],
      degree: 1,
      periodic: true,
    });
    const x = [-2, 0, 2, 4];
    expect(x.map((at) => saw.at(at))).toEqual([0, 0, 0, 0]);
    for (const [side, limit] of Object.entries({ left: 2, right: 0 })) {
      const plan = new CurvePlan(saw, { x }, { side });
      const again = new CurvePlan(saw, { x }, { intervals: plan.intervals });
      for (const { value } of [saw.evaluate({ x }, { side }), plan.evaluate(saw), again.evaluate(saw)])
        expect([...value]).toEqual(x.map(() => limit));
    }
  });

  it('has a periodic derivative, and an antiderivative that is not', () => {
    expect(wave.derivative().at(-2.5)).toBe(wave.derivative().at(1.5));
    expect(wave.antiderivative().at(5)).toBeCloseTo(8, 13);
    expectRefusal(() => wave.antiderivative().at(6), 'outside-domain', '6');
  });
});

describe('periodic smoothing', () => {
  const signal = (x) => Math.exp(2 * Math.cos(x - 0.3)) + Math.sin(3 * x);
  function noisy(count) {
    const random = seededRandom(count);
    const x = uniform(random, count, [0, 2 * Math.PI])
      .sort()
      .fill(0, 0, 1)
      .fill(2 * Math.PI, -1);
    return {
      x,
      y: x.map((site) => signal(site) + 0.1 * normal(random)),
      weights: uniform(random, count, [0.8, 1.2]),
    };
  }

  it.each([5, 8, 40, 1000])('meets its sum of squares on %d points, with a C² join', (count) => {
    const { x, y, weights } = noisy(count);
    for (const smoothing of [0.01 * count, 0.1 * count, count]) {
      const { spline, report } = smoothCurve({ x, y, weights }, { periodic: true, smoothing });
      const squares = x.reduce((sum, site, i) => sum + (weights[i] * (y[i] - spline.at(site))) ** 2, 0);
      expect(report).toMatchObject({ converged: true, sumOfSquares: expect.closeTo(squares, 9) });
      expect(Math.abs(squares / smoothing - 1)).toBeLessThan(0.001);
      const { value, dx, dxx } = spline.evaluate({ x: spline.domain }, { derivatives: 2, outside: 'nan' });
      for (const [start, end] of [value, dx, dxx]) expect(end).toBeCloseTo(start, 8);
    }
  });

  it('runs from the interpolant to the mean', () => {
    const { x, y } = noisy(12);
    y[11] = y[0];
    const smoothed = (smoothing) => smoothCurve({ x, y }, { periodic: true, smoothing }).spline;
    expect(smoothed(0)).toEqual(interpolateCurve({ x, y }, { ends: 'periodic' }));
    expect(smoothed(1e6).at(1)).toBeCloseTo(y.reduce((a, b) => a + b) / 12, 12);
  });

  it('chooses its own smoothing, and can start warm', () => {
    const points = noisy(500);
    const { spline } = smoothCurve(points, { periodic: true });
    expect(rmsDifference(spline.evaluate(points).value, points.x.map(signal))).toBeLessThan(0.03);
    const { report } = smoothCurve(points, { periodic: true, smoothing: 4, warmStart: spline });
    expect(report.converged).toBe(true);
  });

  it.each([1, 2, 4, 5, 9, 20])('counts the freedom of %d unknowns as the response to each datum', (size) => {
    const random = seededRandom(size);
    const rows = Array.from({ length: 3 * size }, () => uniform(random, 4));
    const penalties = uniform(random, 5 * size);
    const observe = (pulse) => {
      const system = new CyclicLeastSquares(size);
      for (const [i, row] of rows.entries()) system.addFour(Math.floor(i / 3), row, +(i === pulse), 1);
      return system;
    };
    const responses = rows.map((row, i) => {
      const solution = observe(i).penalised(penalties, 2).solve();
      return row.reduce((sum, entry, k) => sum + entry * solution[Math.floor(i / 3) + k], 0);
    });
    expect(observe().penalised(penalties, 2).leverageOf(observe())).toBeCloseTo(
      responses.reduce((a, b) => a + b),
      10,
    );
  });
});

describe('solve', () => {
  it('finds each sign change of curves of any degree, and nothing else', () => {
    for (let degree = 1; degree <= 7; degree++) {
      const curve = randomCurve(seededRandom(degree), { degree, count: 60 });
      const { value } = curve.evaluate({ x: evenly(50_000, curve.domain) });
      const changes = value.subarray(1).filter((next, i) => next > 0.1 !== value[i] > 0.1).length;
      expect(curve.solve(0.1).map((x) => curve.at(x))).toEqual(Array(changes).fill(expect.closeTo(0.1, 12)));
    }
  });

  it('gives a root on a knot or an end once', () => {
    const x = [0.1, 0.7, 1.3, 2.9, 3.1, 4.7, 5.3];
    for (const ends of ['not-a-knot', 'natural', 'periodic']) {
      const roots = interpolateCurve({ x, y: [0.3, 1, 0.3, -1, 0.3, 9, 0.3] }, { ends }).solve(0.3);
      expect(x.map((site) => roots.filter((root) => Math.abs(root - site) < 1e-6).length)).toEqual([
        1, 0, 1, 0, 1, 0, 1,
      ]);
    }
  });

  it.each([2, 3])('gives a root of multiplicity %d once', (power) => {
    for (const root of [1.7, 2]) {
      const curve = interpolateCurve({ x: STEP.x, y: STEP.x.map((x) => 1 + (x - root) ** power) });
      expect(curve.solve(1)).toEqual([expect.closeTo(root, 4)]);
    }
  });

  it('gives the ends of a level stretch, and nothing for a jump', () => {
    const step = interpolateCurve(STEP, { monotone: true });
    expect([0, 0.5, 1, 2].map((level) => step.solve(level))).toEqual([[0, 2], [2.5], [3, 5], []]);
    const stairs = new BSplineCurve({ knots: [0, 1, 2, 3], coefficients: [0, 2, 0], degree: 0 });
    expect([0, 1].map((level) => stairs.solve(level))).toEqual([[0, 1, 2, 3], []]);
    expectRefusal(() => step.solve(NaN), 'not-finite', 'level');
  });
});
