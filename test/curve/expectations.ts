import { expect } from 'vitest';
import { SplineError } from '../../src/index.js';
import { maxDifference } from '../support/measures.js';

/** Expects two lists to agree within `tolerance`. */
export function expectClose(actual, expected, tolerance) {
  expect(maxDifference(actual, expected)).toBeLessThanOrEqual(tolerance);
}

/** Expects `call` to throw a `SplineError` with this code, whose message holds `text`. */
export function expectRefusal(call, code, text) {
  expect(call).toThrow(SplineError);
  expect(call).toThrow(expect.objectContaining({ code, message: expect.stringContaining(text) }));
}
