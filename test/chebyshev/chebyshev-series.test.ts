import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ChebyshevSeries, differentiateChebyshev } from '../../src/index.js';
import { expectClose, expectRefusal } from '../curve/expectations.js';
import { uniform } from '../curve/random-splines.js';
import { seededRandom } from '../support/random.js';

const domain = [-0.5, 2.5];
const x = Float64Array.of(...domain, ...uniform(seededRandom(1), 50, domain));

function forAllSeries(property) {
  const check = (seed, count) =>
    property(new ChebyshevSeries({ coefficients: uniform(seededRandom(seed), count), domain }));
  fc.assert(fc.property(fc.nat(), fc.integer({ min: 1, max: 30 }), check), { seed: 1, numRuns: 50 });
}

describe('ChebyshevSeries', () => {
  it('sums cosines, with the first coefficient halved', () => {
    forAllSeries((series) => {
      const { coefficients } = series;
      const sum = (site) =>
        coefficients.reduce(
          (s, a, k) => s + a * Math.cos(k * Math.acos((site - 1) / 1.5)),
          -coefficients[0] / 2,
        );
      expectClose(series.evaluate({ x }).value, x.map(sum), 1e-12);
    });
  });

  it('is restored from its derivative and its value at the start', () => {
    forAllSeries((series) => {
      const restored = series.derivative().antiderivative(series.valueAtStart);
      expectClose(restored.coefficients.subarray(0, series.degree + 1), series.coefficients, 1e-12);
    });
  });

  it('gives a derivative of any order in one call', () => {
    forAllSeries((series) => {
      for (let order = 0, derived = series; order < 10; order++, derived = derived.derivative())
        expect(series.derivative(order)).toEqual(derived);
      expectRefusal(() => series.derivative(0.5), 'invalid-option', 'order');
    });
  });

  it('approximates, differentiates and integrates the exponential', () => {
    const series = ChebyshevSeries.fromFunction(Math.exp, { domain });
    const { value, dx, dxxx } = series.evaluate({ x }, { derivatives: 3 });
    expect(series.degree).toBeLessThan(18);
    expectClose(value, x.map(Math.exp), 2e-14);
    expectClose(dx, x.map(Math.exp), 1e-11);
    expectClose(dxxx, x.map(Math.exp), 1e-7);
    expect(series.integral(2, 0)).toBeCloseTo(1 - Math.exp(2), 13);
    expect(series.integral()).toBeCloseTo(Math.exp(2.5) - Math.exp(-0.5), 13);
  });

  it.each([
    ['zero', () => 0, [0, 1], 0],
    ["Runge's function", (t) => 1 / (1 + 25 * t * t), [-1, 1], 1e-13],
    ['a fast wave', (t) => Math.sin(1000 * t), [0, 2], 1e-11],
    ['T₃₂, which is 1 on the first grid', (t) => Math.cos(32 * Math.acos(t)), [-1, 1], 1e-12],
    ['a tide in Unix time', (t) => Math.sin((t - 1.7e9) / 7000), [1.7e9, 1.7e9 + 86400], 1e-10],
  ])('resolves %s', (_, f, range, tolerance) => {
    const points = uniform(seededRandom(2), 100, range);
    expectClose(
      ChebyshevSeries.fromFunction(f, { domain: range }).evaluate({ x: points }).value,
      points.map(f),
      tolerance,
    );
  });

  it.each([1, 50, 500])('resolves %i waves a day in Unix time, where rounding x disturbs them', (waves) => {
    const wave = (time) => Math.sin((2 * Math.PI * waves * time) / 86400);
    const series = ChebyshevSeries.fromFunction(wave, { domain: [1.7e9, 1.7e9 + 86400] });
    const x = Array.from({ length: 100 }, (_, i) => 1.7e9 + 863 * i);
    expectClose(series.evaluate({ x }).value, x.map(wave), 2e-10 * waves);
    expect(series.degree).toBeLessThan(3.3 * waves + 50);
  });

  it('takes a degree or a tolerance', () => {
    const make = (options) => ChebyshevSeries.fromFunction(Math.exp, { domain, ...options });
    expect(make({ degree: 0 }).at(0)).toBe(Math.E);
    expectClose(
      make({ degree: 2 }).evaluate({ x: [-0.5, 1, 2.5] }).value,
      [-0.5, 1, 2.5].map(Math.exp),
      1e-14,
    );
    expect(make({ tolerance: 1e-4 }).degree).toBe(6);
    expectRefusal(() => make({ degree: 2, tolerance: 1 }), 'conflicting-options', 'not both');
    expectRefusal(() => make({ degree: 1e6 }), 'invalid-option', '8192');
  });

  it('refuses bad series and functions', () => {
    expectRefusal(() => new ChebyshevSeries({ coefficients: [], domain }), 'invalid-argument', 'has 0');
    expectRefusal(
      () => new ChebyshevSeries({ coefficients: [1], domain: [2, 2] }),
      'invalid-option',
      '[2, 2]',
    );
    expectRefusal(() => ChebyshevSeries.fromFunction(Math.log, { domain: [0, 1] }), 'not-finite', 'f(0)');
    expectRefusal(() => ChebyshevSeries.fromFunction(Math.abs, { domain }), 'numerical-failure', 'smooth');
  });
});

describe('differentiateChebyshev', () => {
  const f = ChebyshevSeries.fromFunction(Math.exp, { domain, degree: 4 });
  const g = ChebyshevSeries.fromFunction(Math.sin, { domain: [0, 7], degree: 6 });
  const outer = (inX, inY) => [...inY].flatMap((b) => [...inX].map((a) => a * b));
  const product = outer(f.coefficients, g.coefficients);
  const slope = (series) => [...series.derivative().coefficients, 0];

  it('differentiates a product by either variable', () => {
    const byX = differentiateChebyshev(product, { shape: [5, 7], axis: 'x', domain });
    expectClose(byX.coefficients, outer(slope(f), g.coefficients), 1e-14);
    expectClose(byX.valueAtStart, outer([f.valueAtStart], g.coefficients), 1e-14);
    const byY = differentiateChebyshev(product, { shape: [5, 7], axis: 'y', domain: g.domain });
    expectClose(byY.coefficients, outer(f.coefficients, slope(g)), 1e-14);
    expectClose(byY.valueAtStart, outer(f.coefficients, [g.valueAtStart]), 1e-14);
  });

  it.each([
    [{ shape: [5, 8] }, 'length-mismatch', '5 × 8'],
    [{ shape: [0, 7] }, 'invalid-option', 'shape[0]'],
    [{ axis: 'z' }, 'invalid-option', 'axis'],
  ])('refuses %j', (change, code, text) => {
    expectRefusal(
      () => differentiateChebyshev(product, { shape: [5, 7], axis: 'x', domain, ...change }),
      code,
      text,
    );
  });
});
