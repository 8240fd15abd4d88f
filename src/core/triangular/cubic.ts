// Evaluates a C¹ spline from its nodes. Mirroring the cell makes every triangle the lower one of this figure,
// with `s` along its edge and `t` across it. C¹ continuity then makes each coefficient on a half-diagonal the
// mean of its two neighbours.
//
//    D ---------------- E
//    |  \     far    /  |
//    |     \      /     |                 b003
//    | left  b003 right |            b102      b012
//    |     /      \     |       b201      near      b021
//    |  /    near    \  |    b300    b210      b120    b030
//    A ---------------- B
import type { Batch, BatchKernel, Pieces } from './batch.js';
import { nodeRowLength } from './nodes.js';

export function cubicKernel(pieces: Pieces): BatchKernel {
  return (batch, count, fields, at) => evaluateCubics(pieces, batch, count, fields, at);
}

/** One long function without branches: random queries would mispredict them, and calls would box the numbers. */
function evaluateCubics(
  pieces: Pieces,
  batch: Batch,
  count: number,
  fields: readonly Float64Array[],
  at: number,
): void {
  const { coefficients: nodes, scaleX, scaleY } = pieces;
  const { node, u, v } = batch;
  const rowLength = nodeRowLength(pieces.cells, 1) | 0;
  const [value, dx, dy, dxx, dxy, dyy] = fields;
  const fieldCount = fields.length;
  for (let n = 0; n < count; n++) {
    const p = u[n] - 0.5;
    const q = v[n] - 0.5;
    // East and west have their edge along y; north and east have it on the far side.
    const swapped = +(Math.abs(p) > Math.abs(q));
    const fromCentre = swapped * p + (1 - swapped) * q;
    const flipped = +(fromCentre > 0);
    const sign = 1 - 2 * flipped;
    const t = 0.5 - Math.abs(fromCentre);
    const s = 0.5 + (swapped * q + (1 - swapped) * p);

    const along = (5 + ((rowLength - 5) & -swapped)) | 0;
    const across = (rowLength + 5 - along) | 0;
    const origin = Math.imul(node[n], 5);
    const A = (origin + (across & -flipped)) | 0;
    const D = (origin + (across & (flipped - 1))) | 0;
    const B = (A + along) | 0;
    const E = (D + along) | 0;
    const stepS = 1 + swapped;
    const stepT = 2 - swapped;

    // Heights count from A, which keeps the derivatives accurate on a high plateau. So b300 is zero.
    const base = nodes[A];
    const b030 = nodes[B] - base;
    const heightD = nodes[D] - base;
    const heightE = nodes[E] - base;
    const b210 = nodes[A + stepS];
    const b120 = b030 - nodes[B + stepS];
    const aboveA = sign * nodes[A + stepT];
    const aboveB = b030 + sign * nodes[B + stepT];
    const near = 0.5 * (b210 + b120) + sign * nodes[A + stepS + 2];
    const far =
      0.5 * (heightD + nodes[D + stepS] + (heightE - nodes[E + stepS])) - sign * nodes[D + stepS + 2];
    const left = 0.5 * (aboveA + (heightD - sign * nodes[D + stepT])) + nodes[origin + stepT + 2];
    const right = 0.5 * (aboveB + (heightE - sign * nodes[E + stepT])) - nodes[origin + along + stepT + 2];
    const b201 = 0.5 * (b210 + aboveA);
    const b021 = 0.5 * (b120 + aboveB);
    const b102 = 0.5 * (near + left);
    const b012 = 0.5 * (near + right);
    const b003 = 0.25 * (near + far + (left + right));

    const a = 1 - s - t;
    const b = s - t;
    const c = 2 * t;
    if (fieldCount === 1) {
      const onEdge = b * (3 * a * (a * b210 + b * b120) + b * b * b030);
      const inner = a * (a * b201 + 2 * b * near) + b * b * b021 + c * (a * b102 + b * b012);
      value[at + n] = base + (onEdge + c * (3 * inner + c * c * b003));
      continue;
    }

    // De Casteljau's algorithm: its last two rounds hold the second and the first derivatives.
    const b200 = b * b210 + c * b201;
    const b110 = a * b210 + b * b120 + c * near;
    const b101 = a * b201 + b * near + c * b102;
    const b020 = a * b120 + b * b030 + c * b021;
    const b011 = a * near + b * b021 + c * b012;
    const b002 = a * b102 + b * b012 + c * b003;
    const b100 = a * b200 + b * b110 + c * b101;
    const b010 = a * b110 + b * b020 + c * b011;
    const b001 = a * b101 + b * b011 + c * b002;
    value[at + n] = base + (a * b100 + b * b010 + c * b001);
    const ds = 3 * (b010 - b100);
    const dt = 3 * sign * (2 * b001 - b100 - b010);
    dx[at + n] = scaleX * (swapped * dt + (1 - swapped) * ds);
    dy[at + n] = scaleY * (swapped * ds + (1 - swapped) * dt);
    if (fieldCount === 3) continue;

    const dss = 6 * (b200 - 2 * b110 + b020);
    const dtt = 6 * (b200 + 2 * b110 + b020 + 4 * (b002 - b101 - b011));
    dxx[at + n] = scaleX * (scaleX * (swapped * dtt + (1 - swapped) * dss));
    dxy[at + n] = scaleX * (scaleY * 6 * sign * (b200 - b020 + 2 * (b011 - b101)));
    dyy[at + n] = scaleY * (scaleY * (swapped * dss + (1 - swapped) * dtt));
  }
}
