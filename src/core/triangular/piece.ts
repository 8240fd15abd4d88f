import type { Cells } from '../scattered/frame.js';
import { type Side, type Smoothness, TRIANGLES } from './mesh.js';
import { nodeLength, sexticOffsets } from './nodes.js';

/** Writes the Bernstein coefficients of one triangle of cell `(i, j)` to `out`. */
export type PieceReader = (i: number, j: number, side: Side, out: Float64Array) => void;

export function pieceReader(nodes: Float64Array, cells: Cells, smoothness: Smoothness): PieceReader {
  const length = nodeLength(smoothness);
  const nodeAt = (i: number, j: number): number => (j * (cells[0] + 1) + i) * length;
  if (smoothness === 1) return cubicReader(nodes, nodeAt);
  const offsets = sexticOffsets(cells);
  const size = offsets.length / 4;
  return (i, j, side, out) => {
    for (let k = 0; k < size; k++) out[k] = nodes[nodeAt(i, j) + offsets[side * size + k]];
  };
}

function cubicReader(nodes: Float64Array, nodeAt: (i: number, j: number) => number): PieceReader {
  // Counter-clockwise from the triangle's own side: each corner, the two coefficients after it, and b111.
  const [corner, first, second, middle] = [0, 1, 2, 3].map(() => new Float64Array(4));
  return (i, j, side, out) => {
    for (let turn = 0; turn < 4; turn++) {
      const edge = (side + turn) & 3;
      const triangle = TRIANGLES[edge];
      const A = nodeAt(i + triangle[0][0], j + triangle[0][1]);
      const B = nodeAt(i + triangle[1][0], j + triangle[1][1]);
      const axis = edge & 1;
      const forward = edge < 2 ? 1 : -1;
      const inward = axis === 0 ? forward : -forward;
      corner[turn] = nodes[A];
      first[turn] = nodes[A] + forward * nodes[A + 1 + axis];
      second[turn] = nodes[B] - forward * nodes[B + 1 + axis];
      middle[turn] = (first[turn] + second[turn]) / 2 + inward * nodes[Math.min(A, B) + 3 + axis];
    }
    out[0] = corner[0];
    out[1] = first[0];
    out[2] = (first[0] + second[3]) / 2;
    out[3] = second[0];
    out[4] = middle[0];
    out[5] = (middle[0] + middle[3]) / 2;
    out[6] = corner[1];
    out[7] = (second[0] + first[1]) / 2;
    out[8] = (middle[0] + middle[1]) / 2;
    out[9] = (middle[0] + middle[1] + middle[2] + middle[3]) / 4;
  };
}
