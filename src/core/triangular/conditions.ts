// Smoothness as linear conditions on the lattice of Bernstein coefficients. Every edge of the mesh is one of
// the eight spokes of a grid vertex, so one formula gives them all.
//
//   3   2   1
//     \ | /
//   4 - + - 0
//     / | \
//   5   6   7
import { bernsteinBasis, bernsteinCount, multiIndices, type Point } from '../bezier/bernstein.js';

/** A weighted sum of the coefficients at lattice points. */
export type Combination = readonly (readonly [point: Point, weight: number])[];

/** The step from one coefficient to the next along each spoke. */
// biome-ignore format: reads as a compass
export const SPOKES: readonly Point[] = [[2, 0], [1, 1], [0, 2], [-1, 1], [-2, 0], [-1, -1], [0, -2], [1, -1]];

/** The lattice point `count` steps from `point` along a spoke. */
export function along([x, y]: Point, spoke: number, count: number): Point {
  const [dx, dy] = SPOKES[spoke & 7];
  return [x + count * dx, y + count * dy];
}

/**
 * The coefficient in row `order` from a spoke and ring `ring` around its vertex, minus the value that the
 * polynomial across the spoke would give it. The spline is Cʳ when every jump of order 1 to r is zero.
 */
export function jump(vertex: Point, spoke: number, order: number, ring: number): Combination {
  // The far corner of one triangle, in the barycentric coordinates of the other.
  const [a, b, c] = spoke % 2 === 0 ? [1, 1, -1] : [0, 2, -1];
  const basis = new Float64Array(bernsteinCount(order));
  bernsteinBasis(order, a, b, c, basis);
  const foot = along(vertex, spoke, ring - order);
  const continued = multiIndices(order).map(
    ([, j, k], index) => [along(along(foot, spoke, j), spoke + 1, k), -basis[index]] as const,
  );
  return [[along(foot, spoke - 1, order), 1], ...continued.filter(([, weight]) => weight !== 0)];
}

/** The jumps of one order across a spoke, out to ring `radius`. */
export function jumpsOfOrder(vertex: Point, spoke: number, order: number, radius: number): Combination[] {
  return Array.from({ length: radius - order + 1 }, (_, step) => jump(vertex, spoke, order, order + step));
}

/** The conditions for `smoothness` continuous derivatives across a spoke, out to ring `radius`. */
export function smoothAcross(
  vertex: Point,
  spoke: number,
  smoothness: number,
  radius: number,
): Combination[] {
  return Array.from({ length: smoothness }, (_, r) => jumpsOfOrder(vertex, spoke, r + 1, radius)).flat();
}

/** The highest difference along a spoke: zero when the spline has a lower degree there. */
export function highestDifference(vertex: Point, spoke: number, degree: number): Combination {
  const terms: [Point, number][] = [];
  for (let step = 0, weight = 1; step <= degree; step++) {
    terms.push([along(vertex, spoke, step), weight]);
    weight *= (step - degree) / (step + 1);
  }
  return terms;
}
