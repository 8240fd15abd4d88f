// The invariants of every mesh, checked from its arrays alone. It runs in Node and in Chrome.
import { expect } from 'vitest';
import { multiIndices } from '../../src/core/bezier/bernstein.js';
import { BezierPatches, BSplineSurface } from '../../src/index.js';
import { seededRandom } from '../support/random.js';
import { randomSpline } from '../triangular/support.js';

/** A survey's coordinates, where float32 steps are half a metre. */
export const SURVEY = { x: [500_000.1, 500_090.7], y: [6_800_000.3, 6_800_061.9] };

/** A tensor-product spline over `SURVEY`, with uneven knots. */
export function randomTensor(degree, seed = 1) {
  const random = seededRandom(seed);
  const [knotsX, knotsY] = [SURVEY.x, SURVEY.y].map(([min, max], axis) => {
    const inner = [1, 2, 3, 4].map((n) => min + ((max - min) * (n + 0.8 * (random() - 0.5))) / 5);
    return [...Array(degree[axis] + 1).fill(min), ...inner, ...Array(degree[axis] + 1).fill(max)];
  });
  const coefficients = Array.from({ length: (5 + degree[0]) * (5 + degree[1]) }, () => 1500 + 4 * random());
  return new BSplineSurface({ knotsX, knotsY, coefficients, degree });
}

export const SURFACES = [
  { name: 'a C¹ spline', surface: randomSpline(1, [7, 5], { domain: SURVEY }) },
  { name: 'a C² spline', surface: randomSpline(2, [4, 3], { domain: SURVEY }) },
  { name: 'a bicubic spline', surface: randomTensor([3, 3]) },
  { name: 'a spline of degrees 5 and 2', surface: randomTensor([5, 2]) },
];

/** A spline whose data filled a ring, and left the middle and the corners empty. */
export function ringSpline() {
  const coverage = new Uint8Array(30 * 20).map((_, cell) => {
    const radius = Math.hypot((cell % 30) - 13, Math.floor(cell / 30) - 9);
    return +(radius > 6 && radius < 10);
  });
  return randomSpline(1, [30, 20], { domain: SURVEY, coverage });
}

/** Eight patches that close around a lumpy ball. Neighbours list their common edge in opposite directions. */
export function ball(degree, centre = [0, 0, 0]) {
  const controlPoints = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((octant) => {
    const signs = [1, 2, 4].map((bit) => (octant & bit ? -1 : 1));
    const mirrored = signs[0] * signs[1] * signs[2] < 0;
    return multiIndices(degree).flatMap(([i, j, k]) => {
      const point = (mirrored ? [i, k, j] : [i, j, k]).map((weight, axis) => signs[axis] * weight);
      const length = Math.hypot(...point) * (1 + 0.03 * Math.sin(point[0] + 2 * point[1] + 3 * point[2]));
      return point.map((coordinate, axis) => centre[axis] + coordinate / length);
    });
  });
  return new BezierPatches({ degree, dimension: 3, controlPoints });
}

export const vertexOf = (numbers, vertex) => Array.from(numbers.subarray(3 * vertex, 3 * vertex + 3));

/** The coordinates of the vertices, as columns. */
export function worldOf({ origin, positions, vertexCount }) {
  const [x, y, z] = origin.map((from, axis) =>
    new Float64Array(vertexCount).map((_, vertex) => from + positions[3 * vertex + axis]),
  );
  return { x, y, z };
}

/** Each triangle's corners, and its normal with twice its area for length. */
export function facesOf({ positions, indices, triangleCount }) {
  return Array.from({ length: triangleCount }, (_, triangle) => {
    const corners = vertexOf(indices, triangle).map((vertex) => vertexOf(positions, vertex));
    const [u, v] = [1, 2].map((n) => corners[n].map((value, axis) => value - corners[0][axis]));
    return { corners, normal: cross(u, v) };
  });
}

export const cross = (u, v) => [
  u[1] * v[2] - u[2] * v[1],
  u[2] * v[0] - u[0] * v[2],
  u[0] * v[1] - u[1] * v[0],
];

/**
 * The edges that no triangle runs along the other way, with vertices joined only where their positions are
 * identical. A crack or a T-junction shows up here. Fails if two triangles run the same way along an edge.
 */
export function openEdges(meshes) {
  const edges = new Map();
  const faces = meshes.flatMap(facesOf);
  for (const { corners } of faces) {
    for (const [n, from] of corners.entries())
      edges.set(`${from} ${corners[(n + 1) % 3]}`, [from, corners[(n + 1) % 3]]);
  }
  expect(edges.size).toBe(3 * faces.length);
  return [...edges.values()].filter(([from, to]) => !edges.has(`${to} ${from}`));
}

/** Checks that the meshes together cover `region` once, facing up, with no crack. */
export function expectSheet(meshes, region) {
  const { origin } = meshes[0];
  const sides = [region.x, region.y].map((ends, axis) => ends.map((end) => end - origin[axis]));
  const isOnSide = ([from, to]) =>
    sides.some(
      (ends, axis) =>
        from[axis] === to[axis] && ends.some((end) => Math.abs(from[axis] - end) <= 2 ** -22 * Math.abs(end)),
    );
  expect(openEdges(meshes).filter((edge) => !isOnSide(edge))).toEqual([]);
  const areas = meshes.flatMap(facesOf).map(({ normal }) => normal[2] / 2);
  expect(areas.filter((area) => !(area > 0))).toEqual([]);
  const whole = (sides[0][1] - sides[0][0]) * (sides[1][1] - sides[1][0]);
  expect(areas.reduce((sum, area) => sum + area) / whole).toBeCloseTo(1, 4);
}

/** Six unequal tiles of a domain. */
export function tilesOf(domain) {
  const cut = ([min, max], shares) => {
    const lines = [min, ...shares.map((share) => min + share * (max - min)), max];
    return lines.slice(1).map((line, n) => [lines[n], line]);
  };
  return cut(domain.y, [0.37]).flatMap((y) => cut(domain.x, [0.21, 0.5]).map((x) => ({ x, y })));
}
