import { BSplinePath } from '../../src/index.js';
import { randomKnots, uniform } from '../curve/random-splines.js';

/** A UTM easting and northing, and a height. */
export const ON_MAP = [512_000, 5_403_000, 800];

/** The unit circle about `centre`, as four rational arcs over t from 0 to 4. */
export function circle(centre = [0, 0]) {
  const corners = [1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1, 1, -1, 1, 0];
  return new BSplinePath({
    dimension: 2,
    degree: 2,
    closed: true,
    knots: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
    controlPoints: corners.map((value, k) => centre[k % 2] + value),
    weights: Array.from({ length: 9 }, (_, i) => (i % 2 ? Math.SQRT1_2 : 1)),
  });
}

/** A closed polygon over t from 0 to 3, which leaves the origin along x and comes back down y. */
export function triangle(knots = [0, 0, 1, 2, 3, 3]) {
  return new BSplinePath({
    dimension: 2,
    degree: 1,
    closed: true,
    knots,
    controlPoints: [0, 0, 1, 0, 0, 1, 0, 0],
  });
}

/** A path with control points within 1 of `centre`. */
export function randomPath(
  random,
  { count = 12, degree = 3, dimension = 3, centre = [0, 0, 0], rational = false, ...spacing } = {},
) {
  return new BSplinePath({
    dimension,
    degree,
    knots: randomKnots(random, count, degree, spacing),
    controlPoints: uniform(random, dimension * count).map((value, k) => centre[k % dimension] + value),
    weights: rational ? uniform(random, count, [0.5, 2]) : undefined,
  });
}
