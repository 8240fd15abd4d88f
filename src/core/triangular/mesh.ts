// The four-directional mesh: both diagonals cut every cell into four triangles.
//
//   (0,1) +-------+ (1,1)
//         | \ N / |         Each triangle is ABC, with A → B running counter-clockwise along
//         | W C E |         the side of the cell, and C the centre of the cell.
//         | / S \ |
//   (0,0) +-------+ (1,0)
import { multiIndices, type Point, type Triangle } from '../bezier/bernstein.js';

/** A triangle of a cell: 0 south, 1 east, 2 north, 3 west. */
export type Side = 0 | 1 | 2 | 3;

/** The highest order of derivative that is continuous. The pieces have three times this degree. */
export type Smoothness = 1 | 2;

export const SIDES: readonly Side[] = [0, 1, 2, 3];

/** Without averaging, the fitted triangles are this side of the black cells: those with `i + j` even. */
export const WEST: Side = 3;

/** The vertices of each side's triangle in the cell `[0, 1]²`. */
// biome-ignore format: one triangle a line
export const TRIANGLES: readonly Triangle[] = [
  [[0, 0], [1, 0], [0.5, 0.5]],
  [[1, 0], [1, 1], [0.5, 0.5]],
  [[1, 1], [0, 1], [0.5, 0.5]],
  [[0, 1], [0, 0], [0.5, 0.5]],
];

/**
 * Where the Bernstein coefficients of a triangle of cell `(i, j)` sit, in steps of `1 / (2 degree)` of a cell.
 * These lattice points are the pairs of integers with an even sum; neighbours share those on their edge.
 */
export function latticePoints(degree: number, side: Side, i: number = 0, j: number = 0): Point[] {
  const [A, B, C] = TRIANGLES[side];
  return multiIndices(degree).map(([a, b, c]) => [
    2 * (degree * i + a * A[0] + b * B[0] + c * C[0]),
    2 * (degree * j + a * A[1] + b * B[1] + c * C[1]),
  ]);
}

/** The triangle that holds `(u, v)`. Beyond the cell `[0, 1]²`, the diagonals still divide the plane. */
export function sideAt(u: number, v: number): Side {
  const aboveRising = +(v > u);
  return (2 * aboveRising + (aboveRising ^ +(u + v > 1))) as Side;
}
