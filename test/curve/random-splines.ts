import { BezierPatches, BSplineCurve, BSplineSurface } from '../../src/index.js';

/** `count` numbers from `min` to `max`. */
export function uniform(random, count, [min, max] = [-1, 1]) {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = min + (max - min) * random();
  return values;
}

/** Unclamped knots for `count` B-splines, with gaps over `decades` powers of ten and a share of repeats. */
export function randomKnots(random, count, degree, { start = 0, step = 1, decades = 1, repeats = 0 } = {}) {
  const knots = [start];
  for (let i = 1; i <= count + degree; i++) {
    const repeat = random() < repeats && i !== degree + 1 && knots[i - 1] !== knots[i - 1 - degree];
    knots.push(knots[i - 1] + (repeat ? 0 : step * 10 ** (-decades * random())));
  }
  return knots;
}

/** A curve with coefficients in `height` ± 1. */
export function randomCurve(random, { count = 12, degree = 3, height = 0, ...spacing } = {}) {
  const coefficients = uniform(random, count, [height - 1, height + 1]);
  return new BSplineCurve({ knots: randomKnots(random, count, degree, spacing), coefficients, degree });
}

/** A surface with coefficients in `height` ± 1. */
export function randomSurface(random, { counts = [11, 9], degree = [3, 3], height = 0, ...spacing } = {}) {
  const [knotsX, knotsY] = counts.map((count, axis) => randomKnots(random, count, degree[axis], spacing));
  const coefficients = uniform(random, counts[0] * counts[1], [height - 1, height + 1]);
  return new BSplineSurface({ knotsX, knotsY, coefficients, degree });
}

/** Patches with control points in `height` ± 1. */
export function randomPatches(random, { count = 3, degree = 3, dimension = 3, height = 0 } = {}) {
  const length = (count * dimension * (degree + 1) * (degree + 2)) / 2;
  return new BezierPatches({
    degree,
    dimension,
    controlPoints: uniform(random, length, [height - 1, height + 1]),
  });
}

/** `count` points spread evenly over the triangles of `patches`. */
export function randomPatchPoints(random, patches, count) {
  const [u, v] = [0, 1].map(() => uniform(random, count, [0, 1]));
  for (let i = 0; i < count; i++) if (u[i] + v[i] > 1) [u[i], v[i]] = [1 - u[i], 1 - v[i]];
  return { patch: Uint32Array.from(uniform(random, count, [0, patches.count])), u, v };
}
