import { expect } from 'vitest';
import { relativeError } from '../support/measures.js';

/**
 * Expects the same fields, counts and NaN as the core's, and each field within `tolerance` of its size: the
 * range for values, and the largest magnitude for the rest.
 */
export function expectLikeCore(actual, expected, tolerance = 1e-5) {
  expect(Object.keys(actual).sort()).toEqual(Object.keys(expected).sort());
  for (const [name, field] of Object.entries(expected)) {
    if (typeof field === 'number') expect(actual[name], name).toBe(field);
    else expect(relativeError(actual[name], field, name === 'value'), name).toBeLessThanOrEqual(tolerance);
  }
}
