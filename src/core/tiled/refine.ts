import { TriangularSpline } from '../triangular/spline.js';
import { type Block, cellsOf, coarserBlock } from './block.js';

/**
 * The nodes of `block` that make the same surface as `coarse`, the nodes of the block that covers it one level
 * higher. The C¹ space on a mesh contains that on the mesh twice as coarse, so this is exact. In cell units,
 *
 *   f = z    p = ∂x z / 3    q = ∂y z / 3      at the vertex, and
 *   s = ∂y z / 3 − (q + q of the next vertex) / 4      with z at the middle of the edge along x; t likewise.
 */
export function refine(coarse: Float64Array, block: Block): Float64Array {
  const cells = cellsOf(coarserBlock(block));
  const domain = { x: [0, 2 * cells[0]], y: [0, 2 * cells[1]] } as const;
  const spline = TriangularSpline.adopt({ domain, cells, smoothness: 1, coefficients: coarse });
  const [width, height] = cellsOf(block).map((count) => count + 1);
  const shiftedBy = (across: number, up: number): Record<'value' | 'dx' | 'dy', Float64Array> => {
    const x = { start: (block.left & 1) + across, step: 1, count: width };
    const y = { start: (block.bottom & 1) + up, step: 1, count: height };
    return spline.evaluateGrid({ x, y }, { derivatives: 1, outside: 'clamp' });
  };
  const [{ value, dx, dy }, alongX, alongY] = [shiftedBy(0, 0), shiftedBy(0.5, 0).dy, shiftedBy(0, 0.5).dx];
  const nodes = new Float64Array(5 * width * height);
  for (let j = 0, k = 0; j < height; j++) {
    for (let i = 0; i < width; i++, k++) {
      nodes[5 * k] = value[k];
      nodes[5 * k + 1] = dx[k] / 3;
      nodes[5 * k + 2] = dy[k] / 3;
      if (i + 1 < width) nodes[5 * k + 3] = alongX[k] / 3 - (dy[k] + dy[k + 1]) / 12;
      if (j + 1 < height) nodes[5 * k + 4] = alongY[k] / 3 - (dx[k] + dx[k + width]) / 12;
    }
  }
  return nodes;
}
