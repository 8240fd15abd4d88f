import { describe, expect, it } from 'vitest';
import { fitScattered } from '../../src/index.js';
import { maxDifference } from '../support/measures.js';
import { randomPoints } from '../support/points.js';
import { derivativeAt, randomPolynomial, SPACES } from '../triangular/support.js';
import { exampleError, frankeError, PROBES, UNIT_SQUARE, valuesAt, weighted } from './support.js';

describe.each(SPACES)(
  'the polynomial method with $name pieces',
  ({ smoothness, supersmooth, reproduces }) => {
    const options = {
      method: 'polynomial',
      smoothness,
      supersmooth,
      degree: reproduces,
      minSingularValue: 0,
    };

    it.each([false, true])(`reproduces degree ${reproduces}, with averaged: %s`, (averaged) => {
      const terms = randomPolynomial(reproduces, 1);
      const height = (x, y) => derivativeAt(terms, x, y);
      const points = randomPoints(800, { height });
      const exact = PROBES.x.map((x, k) => height(x, PROBES.y[k]));
      for (const input of [points, weighted(points)]) {
        const { spline } = fitScattered(input, { ...options, averaged, cells: [7, 10], domain: UNIT_SQUARE });
        expect(maxDifference(valuesAt(spline), exact)).toBeLessThan(1e-10);
      }
    });

    it(`converges on Franke's function at order ${reproduces + 1}`, () => {
      const [coarse, fine] = [40, 160].map(
        (side) => frankeError(6 * side * side, { ...options, cells: [side, side] }).error,
      );
      const order = Math.log(coarse / fine) / Math.log(4);
      expect(Math.abs(order - (reproduces + 1))).toBeLessThan(0.5);
    });
  },
);

describe("on Franke's function", () => {
  it.each([1, 2, 3, 4, 5, 6, 7, 8])("e02jd's example gives s(0, 0) near 0.7664, with seed %i", (seed) => {
    expect(exampleError(seed)).toBeLessThan(0.03);
  });

  describe.each([1, 2])('with 1,000 points and smoothness %i', (smoothness) => {
    const errorOf = (options) => frankeError(1000, { smoothness, ...options }).error;

    it('hybrid and RBF beat the polynomial method, all with their default thresholds', () => {
      const degrees = [1, 2 * smoothness + 1];
      const polynomial = Math.min(...degrees.map((degree) => errorOf({ method: 'polynomial', degree })));
      const hybrid = frankeError(1000, { method: 'hybrid', smoothness });
      expect(hybrid.report.fallbacks).toBeLessThan(hybrid.report.triangles / 5);
      expect(hybrid.error).toBeLessThan(polynomial);
      expect(errorOf({ method: 'rbf' })).toBeLessThan(polynomial);
    });

    it('hybrid and RBF beat the best of many polynomial settings, once their own are loosened', () => {
      const settings = (smoothness === 1 ? [2, 3] : [4, 5, 6]).flatMap((degree) =>
        [1.5, 2, 3].map((share) => ({
          degree,
          minPoints: Math.round((share * (degree + 1) * (degree + 2)) / 2),
        })),
      );
      const polynomial = Math.min(
        ...settings.map((each) => errorOf({ method: 'polynomial', minSingularValue: 1e-3, ...each })),
      );
      expect(errorOf({ method: 'hybrid', degree: 0, hybridMinSingularValue: 0.01 })).toBeLessThan(polynomial);
      expect(errorOf({ method: 'rbf', rbfSeparation: 40 })).toBeLessThan(polynomial);
    });
  });
});
