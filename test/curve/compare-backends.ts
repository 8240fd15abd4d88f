import { expect } from 'vitest';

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

/** The largest difference over the range or the magnitude of `expected`. NaN on one side only is infinite. */
export function relativeError(actual, expected, overRange) {
  let [min, max, worst] = [Infinity, -Infinity, actual.length === expected.length ? 0 : Infinity];
  for (let i = 0; i < expected.length; i++) {
    if (Number.isNaN(actual[i]) !== Number.isNaN(expected[i])) return Infinity;
    if (Number.isNaN(expected[i])) continue;
    min = Math.min(min, expected[i]);
    max = Math.max(max, expected[i]);
    worst = Math.max(worst, Math.abs(actual[i] - expected[i]));
  }
  return worst && worst / (overRange ? max - min : Math.max(max, -min));
}
