// A spline is stored as one node for each grid vertex, row by row. A node describes its vertex and the cell
// above and to the right. In the last row and column, what lies beyond the domain is not used.
//
// A C² node holds the 72 Bernstein coefficients of its cell, less the top and right edges.
//
// A C¹ cubic on this mesh is the Fraeijs de Veubeke–Sander element, so five numbers do for its 18:
//
//   0     the value at the vertex
//   1, 2  the step to the next coefficient along x and along y: a third of the gradient, in cell units
//   3, 4  the tilt across the edge to the right, and across the edge above
//
// A tilt is the middle coefficient b111 of the triangle above (or right of) the edge, minus the mean of the
// edge's two inner coefficients. On the other side of the edge, b111 lies below that mean by as much.
import type { Point } from '../bezier/bernstein.js';
import type { Cells } from '../scattered/frame.js';
import type { Combination } from './conditions.js';
import { latticePoints, SIDES, type Smoothness } from './mesh.js';

/** The numbers in one node. */
export function nodeLength(smoothness: Smoothness): number {
  return smoothness === 1 ? 5 : 72;
}

/** The numbers in one row of nodes. */
export function nodeRowLength(cells: Cells, smoothness: Smoothness): number {
  return (cells[0] + 1) * nodeLength(smoothness);
}

/** The numbers in a spline. */
export function coefficientCount(cells: Cells, smoothness: Smoothness): number {
  return (cells[1] + 1) * nodeRowLength(cells, smoothness);
}

/** Each number of the node at the origin, in terms of the Bernstein coefficients. */
export function nodeDefinition(smoothness: Smoothness): Combination[] {
  if (smoothness === 2) {
    return Array.from({ length: 72 }, (_, index) => {
      const y = Math.floor(index / 6);
      return [[[2 * (index % 6) + (y % 2), y], 1]];
    });
  }
  // biome-ignore format: one number a line
  return [
    [[[0, 0], 1]],
    [[[2, 0], 1], [[0, 0], -1]],
    [[[0, 2], 1], [[0, 0], -1]],
    [[[3, 1], 1], [[2, 0], -0.5], [[4, 0], -0.5]],
    [[[1, 3], 1], [[0, 2], -0.5], [[0, 4], -0.5]],
  ];
}

/** How far apart the heights are among the coefficients. The numbers between them are differences. */
export function heightStride(smoothness: Smoothness): number {
  return smoothness === 1 ? 5 : 1;
}

/** Where the 28 coefficients of each triangle of a C² cell are, side by side, from the start of its node. */
export function sexticOffsets(cells: Cells): Uint32Array {
  const rowLength = nodeRowLength(cells, 2);
  const offset = ([x, y]: Point): number =>
    (y === 12 ? rowLength : 6 * y) + (x === 12 ? nodeLength(2) : x >> 1);
  return Uint32Array.from(SIDES.flatMap((side) => latticePoints(6, side).map(offset)));
}
