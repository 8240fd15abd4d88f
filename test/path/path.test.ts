import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  BSplinePath,
  createEngine,
  deserialize,
  interpolateCurve,
  interpolatePath,
  serialize,
  smoothPath,
} from '../../src/index.js';
import { expectClose, expectRefusal } from '../curve/expectations.js';
import shapes from '../curve/fixtures/shapes.json';
import { uniform } from '../curve/random-splines.js';
import { normal, seededRandom } from '../support/random.js';
import { circle, ON_MAP, randomPath, triangle } from './support.js';

const shares = (count) => Float64Array.from({ length: count }, (_, i) => i / (count - 1));
const radii = ({ x, y }) => x.map((_, i) => Math.hypot(x[i], y[i]));
const chords = ({ x, y, z }) =>
  x.subarray(1).map((_, i) => Math.hypot(x[i + 1] - x[i], y[i + 1] - y[i], z ? z[i + 1] - z[i] : 0));
const sum = (values) => values.reduce((a, b) => a + b);
const SQUARE = { x: [0, 1, 1, 0], y: [0, 0, 1, 1] };

function expectFields(path, { at, fields }) {
  const result = path.evaluate({ t: at }, { derivatives: 2 });
  expect(Object.keys(result)).toEqual([...Object.keys(fields), 'outside', 'below', 'above']);
  for (const [name, field] of Object.entries(fields))
    expectClose(result[name], field, 1e-10 * Math.max(...field.map(Math.abs)));
}

describe('BSplinePath', () => {
  it.each(shapes.paths)('agrees with SciPy at degree $init.degree', (known) =>
    expectFields(new BSplinePath(known.init), known),
  );

  it('makes a circle that is exact to rounding', () => {
    const t = uniform(seededRandom(1), 5000, [-8, 8]);
    const { x, y, dx, dy, ddx, ddy } = circle().evaluate({ t }, { derivatives: 2 });
    const ones = t.map(() => 1);
    expectClose(radii({ x, y }), ones, 1e-15);
    expectClose(t.map((at) => Math.hypot(...circle().at(at))).subarray(0, 50), ones.subarray(0, 50), 1e-15);
    const curvatures = t.map((_, i) => (dx[i] * ddy[i] - dy[i] * ddx[i]) / Math.hypot(dx[i], dy[i]) ** 3);
    expectClose(curvatures, ones, 1e-13);
    for (const centre of [[0, 0], ON_MAP]) expectClose([circle(centre).length()], [2 * Math.PI], 1e-13);
  });

  it('resamples a circle at equal angles', () => {
    const { x, y } = circle().resample(101);
    expectClose(
      x,
      shares(101).map((share) => Math.cos(2 * Math.PI * share)),
      1e-12,
    );
    expectClose(
      y,
      shares(101).map((share) => Math.sin(2 * Math.PI * share)),
      1e-12,
    );
    expect(circle().at(circle().parameterAt(-1))[1]).toBeCloseTo(Math.sin(-1), 12);
  });

  it.each([1, 2, 3, 7])('of degree %d has the points of at, and the length of a fine polygon', (degree) => {
    const path = randomPath(seededRandom(degree), { degree, rational: true, decades: 0 });
    const t = shares((24_000 * (12 - degree)) / 4 + 1).map((share) => degree + share * (12 - degree));
    const points = path.evaluate({ t });
    expectClose(path.at(t[5000]), [points.x[5000], points.y[5000], points.z[5000]], 1e-14);
    expect(sum(chords(points)) / path.length()).toBeCloseTo(1, 7);
  });

  it.each([0.3, 0.004])('measures a path that stops and turns back at t = %d', (turn) => {
    // x = (t − turn)²
    const x = [turn ** 2, turn ** 2 - turn, (1 - turn) ** 2];
    const path = new BSplinePath({
      dimension: 2,
      degree: 2,
      knots: [0, 0, 0, 1, 1, 1],
      controlPoints: x.flatMap((value) => [value, 0]),
    });
    expect(path.length()).toBeCloseTo(x[0] + x[2], 12);
    expectClose(
      path.resample(11).x,
      shares(11).map((share) => Math.abs(share * (x[0] + x[2]) - x[0])),
      1e-11,
    );
  });

  it('resamples across a standstill, and a path that never moves', () => {
    const init = { dimension: 2, degree: 1, knots: [0, 0, 1, 2, 3, 3], weights: [1, 3, 7, 2] };
    expectClose(
      new BSplinePath({ ...init, controlPoints: [0, 0, 0.1, 0, 0.1, 0, 0.4, 0] }).resample(5).x,
      [0, 0.1, 0.2, 0.3, 0.4],
      1e-13,
    );
    expect([...new BSplinePath({ ...init, controlPoints: Array(8).fill(2) }).resample(2).y]).toEqual([2, 2]);
  });

  it('measures a timed track whose ripples die away to underflow while it waits', () => {
    const waiting = (wait) => {
      const t = Array.from({ length: wait + 20 }, (_, i) => i - wait);
      return interpolatePath({ t, x: t.map((time) => Math.max(time, 0)), y: t.map(() => 0) });
    };
    const { x } = waiting(40).evaluate({ t: shares(200_001).map((share) => 59 * share - 40) });
    expect(waiting(700).length()).toBeCloseTo(sum(chords({ x, y: x.map(() => 0) })), 6);
  });

  it('finds every distance on a loop that has shrunk to a point', () => {
    expect(interpolatePath({ x: [1, 1], y: [2, 2], t: [3, 4] }, { closed: true }).parameterAt(5)).toBe(3);
  });

  it.each([1, 4000])('takes either side of the corner at the join, on every lap, in %d copies', (copies) => {
    const t = Array(copies).fill([-3, 0, 3, 6, 9]).flat();
    expectClose(
      triangle().evaluate({ t }, { derivatives: 1, side: 'left' }).dy,
      t.map(() => -1),
      1e-14,
    );
    expectClose(
      triangle().evaluate({ t }, { derivatives: 1 }).dy,
      t.map(() => 0),
      1e-14,
    );
    expectClose(triangle().evaluate({ t: [3] }, { derivatives: 1, outside: 'nan' }).dy, [-1], 1e-14);
  });

  it('takes either side of a corner, and follows the outside policy', () => {
    const path = new BSplinePath({
      dimension: 2,
      degree: 1,
      knots: [0, 0, 1, 2, 2],
      controlPoints: [0, 0, 1, 0, 1, 1],
    });
    expect(
      ['left', 'right'].map((side) => path.evaluate({ t: [1] }, { derivatives: 1, side }).dx[0]),
    ).toEqual([1, 0]);
    expect(
      ['nan', 'clamp', 'extrapolate'].map((outside) => path.evaluate({ t: [3] }, { outside }).y[0]),
    ).toEqual([NaN, 1, 2]);
    expectRefusal(() => path.at(3), 'outside-domain', 't is 3');
    expectRefusal(() => path.parameterAt(3), 'outside-domain', 'distance is 3');
    expectRefusal(() => path.resample(1), 'invalid-option', 'count');
    expectRefusal(() => path.evaluate({ x: [1] }), 'invalid-argument', 't must be');
  });

  it.each([
    [{ dimension: undefined }, 'invalid-option', 'dimension'],
    [{ dimension: 3 }, 'length-mismatch', 'controlPoints has 18 values'],
    [{ weights: [1, 1] }, 'length-mismatch', 'weights has 2'],
    [{ weights: Array(9).fill(0) }, 'invalid-weight', 'weights[0]'],
    [{ weight: [] }, 'invalid-option', '"weight"'],
    [{ controlPoints: circle().controlPoints.with(0, 2) }, 'conflicting-options', 'starts at [2, 0]'],
  ])('refuses %j', (change, code, text) =>
    expectRefusal(() => new BSplinePath({ ...circle(), ...change }), code, text),
  );
});

describe('interpolatePath', () => {
  it.each(shapes.through)('agrees with SciPy on $points.x.length points, closed: $closed', (known) => {
    expectFields(interpolatePath(known.points, { closed: known.closed }), known);
  });

  it.each([false, true])('is the same with repeated points, closed: %s', (closed) => {
    const repeats = { x: [0, 0, 1, 1, 1, 1, 0, 0], y: [0, 0, 0, 0, 1e-17, 1, 1, closed ? 1e-16 : 1] };
    expectClose(
      interpolatePath(repeats, { closed }).controlPoints,
      interpolatePath(SQUARE, { closed }).controlPoints,
      1e-14,
    );
  });

  it('stays near a track on the map that jitters where it stands', () => {
    const random = seededRandom(1);
    const along = [0, 50, 50, 50, 50, 100, 150, 150, 150, 200];
    const [x, y] = [1, 0].map((rate, axis) =>
      along.map((way) => ON_MAP[axis] + rate * way + 0.01 * normal(random)),
    );
    const path = interpolatePath({ x, y });
    expect(path.length()).toBeLessThan(300);
    expect(path.at(1)).toEqual([x[9], y[9]].map((value) => expect.closeTo(value, 8)));
  });

  it('joins two points by a line, and takes times', () => {
    expect(interpolatePath({ x: [0, 3], y: [0, 4] }).length()).toBeCloseTo(5, 13);
    const timed = interpolatePath({ x: [0, 1, 1, 5], y: [0, 2, 2, 0], t: [10, 20, 30, 40] });
    expectClose([...timed.at(20), ...timed.at(30)], [1, 2, 1, 2], 1e-14);
  });

  it.each([
    [{ x: [], y: [] }, {}, 'too-few-points', 'has 0'],
    [{ x: [1, 1], y: [2, 2] }, { closed: true }, 'too-few-points', 'has 1'],
    [{ ...SQUARE, z: [1] }, {}, 'length-mismatch', 'z has 1'],
    [{ ...SQUARE, z: [1, 2, NaN, 4] }, {}, 'not-finite', 'z[2]'],
    [{ ...SQUARE, t: [0, 2, 1, 3] }, {}, 'unordered-axis', 't[2]'],
    [{ ...SQUARE, t: [0, 1, 1, 3] }, {}, 'duplicate-coordinate', 't[1] and t[2]'],
    [{ ...SQUARE, t: [0, 1, 2, 3] }, { closed: true }, 'invalid-argument', 'end on its first point'],
    [SQUARE, { periodic: true }, 'invalid-option', 'use closed'],
  ])('refuses %j with %j', (points, options, code, text) =>
    expectRefusal(() => interpolatePath(points, options), code, text),
  );
});

describe('smoothPath', () => {
  /** A unit circle whose noise is larger than the spacing of its points, each of which comes `repeats` times. */
  function noisyRing(repeats = 1) {
    const random = seededRandom(3);
    const angles = Array.from({ length: 400 }, (_, i) => (2 * Math.PI * i) / 400);
    const [x, y] = [Math.cos, Math.sin].map((f) =>
      angles.flatMap((angle) => Array(repeats).fill(f(angle) + 0.02 * normal(random))),
    );
    return { x, y };
  }

  it.each([false, true])('meets its sum of squares, closed: %s', (closed) => {
    const { x, y } = noisyRing(2);
    for (const smoothing of [0.1, 1, 100]) {
      const { spline, report } = smoothPath({ x, y }, { closed, smoothing });
      const places = spline.evaluate({ t: report.t });
      const squares = sum(x.map((_, i) => (x[i] - places.x[i]) ** 2 + (y[i] - places.y[i]) ** 2));
      expect(report).toMatchObject({ converged: true, sumOfSquares: expect.closeTo(squares, 9) });
      expect(Math.abs(squares / smoothing - 1)).toBeLessThan(0.001);
    }
  });

  it.each([
    [1, true],
    [3, true],
    [1, false],
  ])('finds the circle by itself, with each point %d times, closed: %s', (repeats, closed) => {
    const { spline } = smoothPath(noisyRing(repeats), { closed });
    expectClose(radii(spline.resample(200)), Array(200).fill(1), 0.015);
    expect(spline.length()).toBeCloseTo(2 * Math.PI, 1);
  });

  it.each([3, 4, 5, 6, 7, 8, 9])('keeps a regular loop of %d points round', (count) => {
    const angles = shares(count + 1).map((share) => 2 * Math.PI * share);
    const { spline } = smoothPath({ x: angles.map(Math.cos), y: angles.map(Math.sin) }, { closed: true });
    expectClose(radii(spline.resample(30)), Array(30).fill(1), 0.13);
  });

  it('copes with very few points, and with more smoothing than it can use', () => {
    for (const count of [2, 3, 4]) {
      const points = { x: SQUARE.x.slice(0, count), y: SQUARE.y.slice(0, count) };
      for (const closed of [false, true]) {
        expectClose(smoothPath(points, { closed, smoothing: 0 }).spline.at(0), [0, 0], 1e-14);
        for (const smoothing of [undefined, 0.01, 1e6])
          expect(smoothPath(points, { closed, smoothing }).report.converged).toBe(true);
      }
    }
  });
});

it("the engine gives the core's numbers on the CPU", async () => {
  const engine = await createEngine({ backend: 'cpu' });
  const points = { t: uniform(seededRandom(1), 5000, [-1, 5]) };
  const result = await engine.evaluate(circle(ON_MAP), points, { derivatives: 1 });
  const narrow = await engine.evaluate(circle(ON_MAP), points, {
    format: 'float32',
    valueOrigin: ON_MAP.slice(0, 2),
  });
  engine.destroy();
  expectClose(
    radii(narrow),
    points.t.map(() => 1),
    2e-7,
  );
  expect(result).toEqual(circle(ON_MAP).evaluate(points, { derivatives: 1 }));
});

describe('saving', () => {
  const wave = () => interpolateCurve({ x: [0, 1, 2], y: [1, 3, 1] }, { ends: 'periodic' });
  const fileOf = (name) => readFileSync(new URL(`fixtures/${name}.spline`, import.meta.url));

  it('gives back the same path or periodic curve', () => {
    for (const spline of [circle(), randomPath(seededRandom(1)), wave()])
      expect(deserialize(serialize(spline))).toEqual(spline);
  });

  it('opens the files of types 6 and 7, which must never be made again', () => {
    const [path, curve] = ['path', 'periodic-curve'].map(fileOf);
    expect([path.readUInt32LE(12), curve.readUInt32LE(12)]).toEqual([6, 7]);
    expect(deserialize(path)).toEqual(circle());
    expect(deserialize(curve).at(-3.5)).toBeCloseTo(2, 14);
    for (const file of [path, curve]) expect(Buffer.from(serialize(deserialize(file)))).toEqual(file);
  });
});
