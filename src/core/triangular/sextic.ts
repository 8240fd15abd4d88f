// Evaluates a C² spline, whose nodes are plain Bernstein coefficients.
import { bernsteinBasis, bernsteinCount, bernsteinJet } from '../bezier/bernstein.js';
import { type BatchKernel, type Lines, type Pieces, prefetch } from './batch.js';
import { sideAt, TRIANGLES } from './mesh.js';
import { nodeLength, nodeRowLength, sexticOffsets } from './nodes.js';

export function sexticKernel({ coefficients, cells, scaleX, scaleY }: Pieces): BatchKernel {
  const size = bernsteinCount(6);
  const length = nodeLength(2);
  const offsets = sexticOffsets(cells);
  const edgeX = Float64Array.from(TRIANGLES, ([A, B]) => B[0] - A[0]);
  const edgeY = Float64Array.from(TRIANGLES, ([A, B]) => B[1] - A[1]);
  // One number from each cache line of a node, and from its neighbours to the right and above.
  const lines: Lines[] = [
    [0, 8, 16, 24],
    [32, 40, 48, 56],
    [64, 71, length, nodeRowLength(cells, 2)],
  ];
  const work = new Float64Array(size);
  const jet = new Float64Array(6);
  const multinomials = new Float64Array(size);
  bernsteinBasis(6, 1, 1, 1, multinomials);

  return ({ node, u, v }, count, fields, at) => {
    for (const four of lines) prefetch(coefficients, node, count, length, four);
    const [value, dx, dy, dxx, dxy, dyy] = fields;
    for (let n = 0; n < count; n++) {
      const side = sideAt(u[n], v[n]);
      const origin = node[n] * length;
      const first = side * size;
      // The barycentric coordinates b and c, and their rates of change with u and v.
      const bu = edgeX[side] + edgeY[side];
      const bv = edgeY[side] - edgeX[side];
      const cu = -2 * edgeY[side];
      const cv = 2 * edgeX[side];
      const b = bu * (u[n] - 0.5) + bv * (v[n] - 0.5);
      const c = 1 + cu * (u[n] - 0.5) + cv * (v[n] - 0.5);
      const base = coefficients[origin];

      if (fields.length === 1) {
        // Horner's rule in a over the rows, and in b along each row.
        let sum = 0;
        for (let row = 0, k = 0; row <= 6; row++) {
          let rowSum = 0;
          for (let end = k + row, power = 1; k <= end; k++, power *= c) {
            rowSum =
              rowSum * b + power * multinomials[k] * (coefficients[origin + offsets[first + k]] - base);
          }
          sum = sum * (1 - b - c) + rowSum;
        }
        value[at + n] = base + sum;
        continue;
      }

      for (let k = 0; k < size; k++) work[k] = coefficients[origin + offsets[first + k]] - base;
      bernsteinJet(6, work, b, c, jet);
      value[at + n] = base + jet[0];
      dx[at + n] = scaleX * (bu * jet[1] + cu * jet[2]);
      dy[at + n] = scaleY * (bv * jet[1] + cv * jet[2]);
      if (fields.length === 3) continue;
      dxx[at + n] = scaleX * (scaleX * (bu * bu * jet[3] + 2 * bu * cu * jet[4] + cu * cu * jet[5]));
      dxy[at + n] = scaleX * (scaleY * (bu * bv * jet[3] + (bu * cv + cu * bv) * jet[4] + cu * cv * jet[5]));
      dyy[at + n] = scaleY * (scaleY * (bv * bv * jet[3] + 2 * bv * cv * jet[4] + cv * cv * jet[5]));
    }
  };
}
