import { describe, expect, it } from 'vitest';
import { BezierPatches } from '../../src/index.js';
import { expectClose, expectRefusal } from '../curve/expectations.js';
import { randomPatches, randomPatchPoints } from '../curve/random-splines.js';
import { seededRandom } from '../support/random.js';

const factorial = (n) => (n ? n * factorial(n - 1) : 1);

/** One coordinate of a patch, from the definition. */
function byDefinition({ degree, dimension, controlPoints }, patch, axis, u, v) {
  let index = (patch * (degree + 1) * (degree + 2)) / 2;
  let sum = 0;
  for (let i = degree; i >= 0; i--) {
    for (let k = 0, j = degree - i; j >= 0; j--, k++) {
      const multinomial = factorial(degree) / (factorial(i) * factorial(j) * factorial(k));
      sum += controlPoints[dimension * index++ + axis] * multinomial * (1 - u - v) ** i * u ** j * v ** k;
    }
  }
  return sum;
}

/** The map (u, v) → (u, v, 0). */
const flat = new BezierPatches({ degree: 1, dimension: 3, controlPoints: [0, 0, 0, 1, 0, 0, 0, 1, 0] });

describe('BezierPatches', () => {
  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])(
    'matches the definition and its differences at degree %i',
    (degree) => {
      for (const dimension of [1, 3]) {
        const random = seededRandom(degree);
        const patches = randomPatches(random, { degree, dimension });
        const { patch, u, v } = randomPatchPoints(random, patches, 10);
        const moved = (du, dv) =>
          patches.evaluate(
            { patch, u: u.map((t) => t + du), v: v.map((t) => t + dv) },
            { derivatives: 1, outside: 'extrapolate' },
          );
        const difference = (name, du, dv) =>
          moved(du, dv)[name].map((value, i) => (value - moved(-du, -dv)[name][i]) / (2 * (du + dv)));

        const result = patches.evaluate({ patch, u, v }, { derivatives: 2 });
        const defined = result.value.map((_, k) => {
          const i = Math.floor(k / dimension);
          return byDefinition(patches, patch[i], k % dimension, u[i], v[i]);
        });
        expectClose(result.value, defined, 1e-14);
        expectClose(patches.evaluate({ patch, u, v }).value, defined, 1e-14);
        expectClose(result.du, difference('value', 1e-6, 0), 1e-8);
        expectClose(result.dv, difference('value', 0, 1e-6), 1e-8);
        expectClose(result.duu, difference('du', 1e-6, 0), 1e-7);
        expectClose(result.duv, difference('du', 0, 1e-6), 1e-7);
        expectClose(result.dvv, difference('dv', 0, 1e-6), 1e-7);
      }
    },
  );

  it('has unit normals along du × dv, at any scale', () => {
    const normal = (dimension, controlPoints) =>
      new BezierPatches({ degree: 1, dimension, controlPoints }).evaluate(
        { patch: [0], u: [0.2], v: [0.3] },
        { normals: true },
      ).normal;
    for (const s of [1e-9, 1, 1e9])
      expectClose(normal(3, [s, 0, 0, 0, s, 0, 0, 0, s]), Array(3).fill(3 ** -0.5), 1e-15);
    expectClose(normal(1, [5, 7, 3]), [-2 / 3, 2 / 3, 1 / 3], 1e-15);
    expect([...normal(3, [0, 0, 0, 1, 1, 1, 2, 2, 2])]).toEqual([0, 0, 0]);
  });

  it('takes the normal from just inside where control points coincide', () => {
    const controlPoints = [0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0];
    const pinched = new BezierPatches({ degree: 2, dimension: 3, controlPoints });
    expectClose(pinched.evaluate({ patch: [0], u: [0], v: [0] }, { normals: true }).normal, [0, 0, 1], 1e-15);
  });

  it.each([
    ['nan', [NaN, NaN, NaN, NaN, NaN, NaN, NaN, NaN]],
    ['clamp', [0, 0.5, 0.75, 0.25, 1, 0, NaN, NaN]],
    ['extrapolate', [-1, 0.5, 1, 0.5, 3, -1, NaN, NaN]],
  ])('follows the policy %s, and counts', (outside, expected) => {
    const result = flat.evaluate(
      { patch: [0, 0, 0, 0], u: [-1, 1, 3, NaN], v: [0.5, 0.5, -1, 5] },
      { outside },
    );
    expect([...result.value].filter((_, i) => i % 3 < 2)).toEqual(expected);
    expect(result.outside).toBe(3);
  });

  it('counts a miss of an edge by rounding as inside, also in float32', () => {
    expect(flat.at(0, -1e-17, 1)).toEqual([0, 1, 0]);
    expect(flat.evaluate({ patch: [0], u: Float32Array.of(1 / 3), v: Float32Array.of(2 / 3) }).outside).toBe(
      0,
    );
  });

  it('refuses bad patches and queries', () => {
    expectRefusal(() => new BezierPatches({ ...flat, degree: 11 }), 'invalid-option', 'degree');
    expectRefusal(() => new BezierPatches({ ...flat, dimension: 2 }), 'invalid-option', 'dimension');
    expectRefusal(() => new BezierPatches({ ...flat, degree: 2 }), 'length-mismatch', 'needs 18');
    expectRefusal(() => flat.at(1, 0, 0), 'invalid-argument', 'patch[0] must be a whole number from 0 to 0');
    expectRefusal(() => flat.at(0, 0.6, 0.6), 'outside-domain', '(0.6, 0.6)');
    expectRefusal(() => flat.evaluate({ patch: [0], u: [0], v: [] }), 'length-mismatch', 'v has 0');
  });
});
