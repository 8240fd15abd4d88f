import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BSplineSurface, interpolateGrid } from '../../src/index.js';
import { expectClose, expectRefusal } from '../curve/expectations.js';
import { randomSurface, uniform } from '../curve/random-splines.js';
import { seededRandom } from '../support/random.js';

const overGrid = ({ x, y }, f) => [...y].flatMap((b) => [...x].map((a) => f(a, b)));
const nodes = (grid) => ({ x: overGrid(grid, (a) => a), y: overGrid(grid, (_, b) => b) });

const axes = { x: [0, 0.5, 2, 2.25, 3], y: [-1, 0, 0.1, 1, 1.5, 2] };
const bicubic = (x, y) => x ** 3 * y ** 2 + y ** 3 - x;
const grid = { ...axes, z: overGrid(axes, bicubic) };

describe('interpolateGrid', () => {
  it('reproduces a bicubic and its derivatives', () => {
    const result = interpolateGrid(grid).evaluate({ x: [1], y: [0.5] }, { derivatives: 2 });
    const fields = ['value', 'dx', 'dy', 'dxx', 'dxy', 'dyy'].map((name) => result[name][0]);
    expectClose(fields, [-0.625, -0.25, 1.75, 1.5, 3, 5], 1e-12);
  });

  it('takes axes that fall, as lists or as steps', () => {
    const falling = { x: axes.x.toReversed(), y: axes.y.toReversed() };
    expect(interpolateGrid({ ...falling, z: overGrid(falling, bicubic) })).toEqual(interpolateGrid(grid));
    const northUp = { x: { start: 5e5, step: 0.1, count: 7 }, y: { start: 5e6, step: -0.1, count: 5 } };
    const z = uniform(seededRandom(1), 35);
    expectClose(interpolateGrid({ ...northUp, z }).evaluateGrid(northUp).value, z, 1e-13);
  });

  it.each([
    [{ x: [0, 1, 2] }, 'too-few-points', '4 values of x'],
    [{ y: [0, 1, 1, 2, 3, 4] }, 'duplicate-coordinate', 'y[2] is 1 after 1'],
    [{ x: [0, 1, 3, 2, 4] }, 'unordered-axis', 'x[3] is 2 after 3'],
    [{ x: [0, 1, NaN, 2, 4] }, 'not-finite', 'x[2]'],
    [{ x: [0, 1e-320, 2e-320, 3e-320, 1e300] }, 'numerical-failure', 'unevenly'],
    [{ z: [1] }, 'length-mismatch', '5 × 6'],
    [{ z: [[1], [2]] }, 'length-mismatch', 'one flat array'],
    [{ z: grid.z.with(13, NaN) }, 'not-finite', 'row 2 and column 3'],
    [{ z: grid.z.with(0, null) }, 'not-finite', 'fitScattered'],
  ])('refuses a bad grid, case %#', (change, code, text) => {
    expectRefusal(() => interpolateGrid({ ...grid, ...change }), code, text);
  });
});

describe('BSplineSurface', () => {
  it('gives the same at a point, at many and on a grid, for all degrees', () => {
    const degree = fc.constantFrom(1, 2, 3, 3, 3, 4, 5);
    const check = (seed, inX, inY) => {
      const random = seededRandom(seed);
      const surface = randomSurface(random, { degree: [inX, inY], repeats: 0.2 });
      const { x, y } = surface.domain;
      const mesh = { x: [...uniform(random, 3, x), ...x], y: [...uniform(random, 4, y), ...y] };
      const heights = overGrid(mesh, (a, b) => surface.at(a, b));
      expectClose(surface.evaluate(nodes(mesh)).value, heights, 1e-14);
      const { outside, ...fields } = surface.evaluateGrid(mesh, { derivatives: 2 });
      const atPoints = surface.evaluate(nodes(mesh), { derivatives: 2 });
      expect(outside).toBe(0);
      for (const name of Object.keys(fields)) expectClose(atPoints[name], fields[name], 1e-11);
    };
    fc.assert(fc.property(fc.nat(), degree, degree, check), { seed: 1, numRuns: 80 });
  });

  it.each([
    ['nan', [NaN, bicubic(1, 1), NaN, NaN, NaN, NaN]],
    ['clamp', [bicubic(0, 1), bicubic(1, 1), NaN, bicubic(0, 2), bicubic(1, 2), NaN]],
    ['extrapolate', [bicubic(-1, 1), bicubic(1, 1), NaN, bicubic(-1, 3), bicubic(1, 3), NaN]],
  ])('follows the policy %s, and counts', (outside, values) => {
    const surface = interpolateGrid(grid);
    const mesh = { x: [-1, 1, NaN], y: [1, 3] };
    for (const result of [
      surface.evaluateGrid(mesh, { outside }),
      surface.evaluate(nodes(mesh), { outside }),
    ]) {
      expect([...result.value]).toEqual(
        values.map((value) => (Number.isNaN(value) ? NaN : expect.closeTo(value, 9))),
      );
      expect(result.outside).toBe(3);
    }
  });

  it('refuses queries outside when asked to', () => {
    const surface = interpolateGrid(grid);
    expectRefusal(() => surface.at(1, 5), 'outside-domain', 'y is 5');
    expectRefusal(
      () => surface.evaluate({ x: [1, 9], y: [0, 0] }, { outside: 'throw' }),
      'outside-domain',
      'x[1] is 9',
    );
  });

  it.each([
    [{ degree: 3 }, 'invalid-option', 'degree'],
    [{ degree: [3, 6] }, 'invalid-option', 'degree[1]'],
    [{ knotsY: [0, 1] }, 'invalid-knots', 'knotsY'],
    [{ coefficients: [1] }, 'length-mismatch', '5 × 6'],
  ])('refuses %j', (change, code, text) => {
    expectRefusal(() => new BSplineSurface({ ...interpolateGrid(grid), ...change }), code, text);
  });
});
