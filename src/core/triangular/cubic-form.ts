// A C¹ cubic on one cell, in a form that needs no choice of triangle. With x, y ∈ [−1, 1] across the cell,
//
//   s = cubic(x, y) + r |r| · linear(x, y) + f |f| · linear(x, y),
//
// where r = x + y and f = x − y vanish on the diagonals. The form has 10 + 3 + 3 coefficients: those of
// 1, y, y², y³, x, xy, xy², x², x²y, x³, and then of 1, x, y for r and for f.

export const FORM_LENGTH: number = 16;

/**
 * Writes the forms of the first `count` of `cells`, each given as its node, one after another.
 *
 * With H, K = (r |r| ± f |f|) / 4 for the last two terms, every function of the form is even (E) or odd (O) in x
 * and in y. So the 16 numbers at the cell's corners and edges fall apart into four small systems:
 *
 *   OO: xy, yH, xK      OE: x, x³, xy², H      EO: y, y³, x²y, K      EE: 1, x², y², xH, yK
 *
 * At (1, 1), H, K and their slopes are all 1. At (1, 0), H is ½ with slope 1, and K is 0.
 */
export function writeForms(
  nodes: Float64Array,
  rowLength: number,
  cells: Int32Array,
  count: number,
  forms: Float64Array,
): void {
  for (let n = 0, at = 0; n < count; n++, at += 16) {
    const sw = 5 * cells[n];
    const se = sw + 5;
    const nw = sw + rowLength;
    const ne = nw + 5;

    // The value z of each of the four parts at (1, 1), and its slopes p along x and q along y.
    const zEE = 0.25 * (nodes[ne] + nodes[nw] + (nodes[se] + nodes[sw]));
    const zOE = 0.25 * (nodes[ne] - nodes[nw] + (nodes[se] - nodes[sw]));
    const zEO = 0.25 * (nodes[ne] - nodes[se] + (nodes[nw] - nodes[sw]));
    const zOO = 0.25 * (nodes[ne] - nodes[nw] - (nodes[se] - nodes[sw]));
    const pNorthSum = 0.375 * (nodes[ne + 1] + nodes[nw + 1]);
    const pSouthSum = 0.375 * (nodes[se + 1] + nodes[sw + 1]);
    const pNorthStep = 0.375 * (nodes[ne + 1] - nodes[nw + 1]);
    const pSouthStep = 0.375 * (nodes[se + 1] - nodes[sw + 1]);
    const qEastSum = 0.375 * (nodes[ne + 2] + nodes[se + 2]);
    const qWestSum = 0.375 * (nodes[nw + 2] + nodes[sw + 2]);
    const qEastStep = 0.375 * (nodes[ne + 2] - nodes[se + 2]);
    const qWestStep = 0.375 * (nodes[nw + 2] - nodes[sw + 2]);

    const xK = pNorthSum - pSouthSum - zOO;
    const yH = qEastSum - qWestSum - zOO;

    const pOE = pNorthSum + pSouthSum;
    const xxx = 0.5 * (pOE - zOE);
    const xyy = 0.5 * pOE - 0.75 * (nodes[se + 4] + nodes[sw + 4]);
    const H = qEastStep - qWestStep - 2 * xyy;

    const qEO = qEastSum + qWestSum;
    const yyy = 0.5 * (qEO - zEO);
    const xxy = 0.5 * qEO - 0.75 * (nodes[nw + 3] + nodes[sw + 3]);
    const K = pNorthStep - pSouthStep - 2 * xxy;

    const pEE = pNorthStep + pSouthStep;
    const qEE = qEastStep + qWestStep;
    const bendX = pEE / 3 - 0.5 * (nodes[se + 4] - nodes[sw + 4]);
    const bendY = qEE / 3 - 0.5 * (nodes[nw + 3] - nodes[sw + 3]);
    const xH = 2 * bendY - bendX;
    const yK = 2 * bendX - bendY;
    const xx = 0.5 * (pEE - yK) - xH;
    const yy = 0.5 * (qEE - xH) - yK;

    forms[at] = zEE - (xx + yy + xH + yK);
    forms[at + 1] = zEO - yyy - xxy - K;
    forms[at + 2] = yy;
    forms[at + 3] = yyy;
    forms[at + 4] = zOE - xxx - xyy - H;
    forms[at + 5] = zOO - xK - yH;
    forms[at + 6] = xyy;
    forms[at + 7] = xx;
    forms[at + 8] = xxy;
    forms[at + 9] = xxx;
    forms[at + 10] = 0.25 * (H + K);
    forms[at + 11] = 0.25 * (xH + xK);
    forms[at + 12] = 0.25 * (yH + yK);
    forms[at + 13] = 0.25 * (H - K);
    forms[at + 14] = 0.25 * (xH - xK);
    forms[at + 15] = 0.25 * (yH - yK);
  }
}
