import { expect } from 'vitest';
import { BSplineCurve, interpolateGrid } from '../../src/index.js';
import { franke } from '../support/points.js';
import { seededRandom } from '../support/random.js';

/** At a UTM northing, where float32 steps are half a metre. */
export const DOMAIN = { x: [500_000, 500_100], y: [6_800_000, 6_800_050] };

const along = ([min, max], share) => min + share * (max - min);

/** Franke's function on uneven knots, high above zero. */
export function sampleSurface(count = 20) {
  const shares = Array.from({ length: count }, (_, i) => (i / (count - 1)) ** 1.3);
  return interpolateGrid({
    x: shares.map((share) => along(DOMAIN.x, share)),
    y: shares.map((share) => along(DOMAIN.y, share)),
    z: shares.flatMap((v) => shares.map((u) => 8000 + franke(u, v))),
  });
}

export function sampleCurve() {
  const knots = [0, 0, 0, 0, 0.2, 0.5, 0.5, 0.9, 1, 1, 1, 1].map((share) => along(DOMAIN.x, share));
  return new BSplineCurve({ knots, coefficients: [3, 1, 4, 1, 5, 9, 2, 6] });
}

/** Random queries that overshoot the domain by `margin` of its width on each side. */
export function sampleQueries(count, margin = 0) {
  const random = seededRandom(count);
  const column = (range) =>
    Float64Array.from({ length: count }, () => along(range, random() * (1 + 2 * margin) - margin));
  return { x: column(DOMAIN.x), y: column(DOMAIN.y) };
}

/** A north-up grid that overshoots likewise. */
export function sampleGrid(nx, ny, margin = 0) {
  const axis = (range, count) => {
    const [start, end] = [along(range, -margin), along(range, 1 + margin)];
    return { start, step: (end - start) / Math.max(count - 1, 1), count };
  };
  return { x: axis(DOMAIN.x, nx), y: axis(DOMAIN.y.toReversed(), ny) };
}

/** Expects the same fields, counts and NaNs, and numbers within `tolerance` of each field's range. */
export function expectClose(actual, expected, tolerance = 1e-4) {
  expect(Object.keys(actual).sort()).toEqual(Object.keys(expected).sort());
  for (const [name, wanted] of Object.entries(expected)) {
    const got = actual[name];
    if (typeof wanted === 'number') {
      expect(got, name).toBe(wanted);
      continue;
    }
    const finite = wanted.filter(Number.isFinite).sort();
    const allowed = tolerance * (finite.at(-1) - finite[0]);
    const differs = (value, i) =>
      Number.isNaN(value) ? !Number.isNaN(got[i]) : !(Math.abs(got[i] - value) <= allowed);
    const index = wanted.findIndex(differs);
    expect(got.length, name).toBe(wanted.length);
    expect(index, `${name} is ${got[index]}, not ${wanted[index]}`).toBe(-1);
  }
}

/** The error that `call` throws. */
export function errorOf(call) {
  try {
    call();
  } catch ({ code, message }) {
    return { code, message };
  }
  throw new Error('the call did not throw');
}
