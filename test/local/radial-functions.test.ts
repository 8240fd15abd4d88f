import { describe, expect, it } from 'vitest';
import { RADIAL_FUNCTIONS } from '../../src/core/scattered/local/radial-functions.js';
import { frankeError } from './support.js';

const plus = (value) => Math.max(0, value);

/** As e02jd gives them, at distance R with scale r = 1. */
const FORMULAS = {
  gauss: (R) => Math.exp(-(R ** 2)),
  imq: (R) => (1 + R ** 2) ** -0.5,
  imq2: (R) => (1 + R ** 2) ** -1,
  imq3: (R) => (1 + R ** 2) ** -1.5,
  imq0_5: (R) => (1 + R ** 2) ** -0.25,
  wendland31: (R) => plus(1 - R) ** 4 * (4 * R + 1),
  wendland32: (R) => plus(1 - R) ** 6 * (35 * R ** 2 + 18 * R + 3),
  wendland33: (R) => plus(1 - R) ** 8 * (32 * R ** 3 + 25 * R ** 2 + 8 * R + 1),
  buhmann3: (R) =>
    R > 1 ? 0 : (112 / 45) * R ** 4.5 + (16 / 3) * R ** 3.5 - 7 * R ** 4 - (14 / 15) * R ** 2 + 1 / 9,
  mq: (R) => (1 + R ** 2) ** 0.5,
  'mq1.5': (R) => (1 + R ** 2) ** (1.5 / 2),
  'polyharmonic1.5': (R) => R ** 1.5,
  'polyharmonic1.75': (R) => R ** 1.75,
  mq2: (R) => (1 + R ** 2) * Math.log(1 + R ** 2),
  mq3: (R) => (1 + R ** 2) ** 1.5,
  tps: (R) => R && R ** 2 * Math.log(R ** 2),
  polyharmonic3: (R) => R ** 3,
  tps4: (R) => R && R ** 4 * Math.log(R ** 2),
  polyharmonic5: (R) => R ** 5,
  tps6: (R) => R && R ** 6 * Math.log(R ** 2),
  polyharmonic7: (R) => R ** 7,
  polyharmonic9: (R) => R ** 9,
};
const NAMES = Object.keys(FORMULAS);

describe('the radial functions', () => {
  it('are the 22 of e02jd', () => {
    expect(Object.keys(RADIAL_FUNCTIONS)).toEqual(NAMES);
    expect(NAMES).toHaveLength(22);
  });

  it.each(NAMES)('%s follows its formula', (name) => {
    for (const R of [0, 0.01, 0.3, 0.99, 1, 1.7]) {
      expect(RADIAL_FUNCTIONS[name].at(R * R)).toBeCloseTo(FORMULAS[name](R), 11);
    }
  });

  it.each(NAMES)('%s improves on the polynomial alone, in a hybrid fit', (rbf) => {
    const shared = {
      degree: Math.max(1, RADIAL_FUNCTIONS[rbf].minDegree),
      minSingularValue: 0,
      minPoints: 40,
      cells: [16, 16],
    };
    const hybrid = frankeError(1000, { method: 'hybrid', ...shared, rbf, hybridMinSingularValue: 0.1 });
    const alone = frankeError(1000, { method: 'polynomial', ...shared, smoothness: 2 });
    expect(hybrid.report.fallbacks).toBe(0);
    expect(hybrid.error).toBeLessThan(alone.error / 2);
  });

  it.each(NAMES.slice(0, 13))("%s fits Franke's function on its own", (rbf) => {
    for (const rbfInterpolate of [true, false]) {
      expect(frankeError(1000, { method: 'rbf', rbf, rbfInterpolate }).error).toBeLessThan(6e-3);
    }
  });

  // The best constant has an error of 0.28.
  it.each([1e-200, 1e-3, 1e3, 1e200])('stay near the data at the unhelpful scale %d', (rbfScale) => {
    const [rbf, hybrid] = rbfScale === 1e-3 ? [0.017, 0.01] : [0.07, 0.036];
    expect(frankeError(300, { method: 'rbf', rbfScale, rbfSeparation: 16 }).error).toBeLessThan(rbf);
    expect(frankeError(300, { method: 'hybrid', rbfScale, hybridMinSingularValue: 0 }).error).toBeLessThan(
      hybrid,
    );
  });
});
