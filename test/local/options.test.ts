import { describe, expect, it } from 'vitest';
import { fitScattered, SplineError } from '../../src/index.js';
import { maxDifference } from '../support/measures.js';
import { randomPoints } from '../support/points.js';
import { valuesAt } from './support.js';

const points = randomPoints(300, { noise: 0.01 });

function refusal(options, input = points) {
  try {
    fitScattered(input, options);
  } catch (error) {
    expect(error).toBeInstanceOf(SplineError);
    return error;
  }
  throw new Error('the fit was not refused');
}

describe('the options of fitScattered', () => {
  it.each([
    ['method', 'kriging'],
    ['method', null],
    ['smoothness', 3],
    ['averaged', 'yes'],
    ['supersmooth', 1],
    ['cells', [0, 4]],
    ['cells', 4],
    ['minPoints', 0],
    ['minPoints', 301],
    ['maxPoints', 0],
    ['maxPoints', 2.5],
    ['degree', -1],
    ['degree', 7],
    ['minSingularValue', -1],
    ['hybridMinSingularValue', Number.NaN],
    ['rbf', 'constructor'],
    ['rbfScale', 0],
    ['degre', 2],
  ])('refuses %s: %j by name', (name, value) => {
    const { code, message } = refusal({ method: 'hybrid', [name]: value });
    expect([code, message]).toEqual(['invalid-option', expect.stringContaining(name)]);
  });

  it('refuses a negative smoothing and a separation of 0', () => {
    expect(refusal({ smoothing: -1 }).message).toMatch(/smoothing must be .* but is -1/);
    expect(refusal({ method: 'rbf', rbfSeparation: 0 }).message).toMatch(/rbfSeparation must be .* but is 0/);
  });

  it.each([
    [{ method: 'polynomial', degree: 4 }, 'degree', 'smoothness'],
    [{ supersmooth: true }, 'supersmooth', 'smoothness'],
    [{ averaged: false }, 'averaged', 'method'],
    [{ degree: 3 }, 'degree', 'method'],
    [{ maxPoints: 3 }, 'maxPoints', 'method'],
    [{ method: 'polynomial', smoothing: 1 }, 'smoothing', 'method'],
    [{ method: 'polynomial', rbf: 'mq' }, 'rbf', 'method'],
    [{ method: 'polynomial', hybridMinSingularValue: 1 }, 'hybridMinSingularValue', 'method'],
    [{ method: 'hybrid', rbfSeparation: 8 }, 'rbfSeparation', 'method'],
    [{ method: 'hybrid', rbfInterpolate: true }, 'rbfInterpolate', 'method'],
    [{ method: 'rbf', degree: 0 }, 'degree', 'method'],
    [{ method: 'rbf', minSingularValue: 1 }, 'minSingularValue', 'method'],
  ])('names both sides of the conflict in %j', (options, first, second) => {
    const { code, message } = refusal(options);
    expect(code).toBe('conflicting-options');
    expect(message).toContain(first);
    expect(message).toContain(second);
  });

  const LEAST_DEGREES = {
    mq2: 1,
    mq3: 1,
    tps: 1,
    polyharmonic3: 1,
    tps4: 2,
    polyharmonic5: 2,
    tps6: 3,
    polyharmonic7: 3,
    polyharmonic9: 4,
  };
  it.each(Object.entries(LEAST_DEGREES))('takes %s only in a hybrid of degree %i or more', (rbf, degree) => {
    expect(refusal({ method: 'rbf', rbf }).message).toMatch(/^rbf .* method is "rbf"/);
    expect(refusal({ method: 'hybrid', rbf, degree: degree - 1 }).message).toMatch(/^rbf .* degree is/);
    expect(fitScattered(points, { method: 'hybrid', rbf, degree }).report.options.rbf).toBe(rbf);
  });

  it('refuses too many cells before looking at the points', () => {
    expect(refusal({ method: 'polynomial', cells: [60000, 60000] }, null).code).toBe('limit-exceeded');
  });

  it.each([
    [{ x: [0, 1], y: [0, 1], z: [0] }, 'length-mismatch', 'z has 1'],
    [{ x: [0, 1], y: [0, Number.NaN], z: [0, 1] }, 'not-finite', 'y[1]'],
    [{ x: [2, 2], y: [0, 1], z: [0, 1] }, 'degenerate-domain', 'all x'],
    [{ x: [0, 1], y: [0, 1], z: [0, 1], weights: [1, 0] }, 'invalid-weight', 'weights[1]'],
    [{ x: [0], y: [0], z: [0] }, 'too-few-points', 'has 1'],
  ])('refuses the points %j', (input, code, words) => {
    expect(refusal({ method: 'polynomial' }, input)).toMatchObject({
      code,
      message: expect.stringContaining(words),
    });
  });

  it("has e02jd's defaults, and takes undefined as absent", () => {
    const resolved = (options) =>
      fitScattered(points, { smoothing: undefined, degree: undefined, ...options }).report.options;
    const shared = { smoothness: 1, supersmooth: false, averaged: false };
    expect(resolved({ method: 'polynomial' })).toMatchObject({ ...shared, degree: 1, minSingularValue: 1 });
    expect(resolved({ method: 'hybrid' })).toMatchObject({
      degree: 5,
      hybridMinSingularValue: 1,
      rbf: 'mq',
      rbfScale: 1,
    });
    expect(resolved({ method: 'rbf', rbfScale: 4 })).toMatchObject({
      rbfSeparation: 4,
      rbfInterpolate: true,
    });
  });

  const SHARED = { cells: [7, 9], smoothness: 2, averaged: true, minPoints: 50, maxPoints: 9 };
  describe.each([
    [{ method: 'polynomial' }, { degree: 2, minSingularValue: 0.1 }],
    [
      { method: 'hybrid', degree: 1, hybridMinSingularValue: 2 },
      { degree: 0, minSingularValue: 9, hybridMinSingularValue: 0.5, rbf: 'imq', rbfScale: 0.5 },
    ],
    [{ method: 'rbf' }, { rbf: 'imq', rbfScale: 0.5, rbfSeparation: 8, rbfInterpolate: false }],
  ])('%j', (base, own) => {
    const surface = (options) => valuesAt(fitScattered(points, options).spline);

    it.each(Object.entries({ ...SHARED, ...own }))('gives another surface with %s: %j', (name, value) => {
      expect(maxDifference(surface(base), surface({ ...base, [name]: value }))).toBeGreaterThan(1e-5);
    });

    it("gives the same surface from the report's options", () => {
      expect(surface(fitScattered(points, base).report.options)).toEqual(surface(base));
    });
  });
});
