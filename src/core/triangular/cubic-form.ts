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
  for (let n = 0; n < count; n++) {
    // `| 0` spares the engine a check for overflow.
    const sw = Math.imul(5, cells[n]);
    const nw = (sw + rowLength) | 0;
    const zSW = nodes[sw];
    const pSW = nodes[(sw + 1) | 0];
    const qSW = nodes[(sw + 2) | 0];
    const southTilt = nodes[(sw + 3) | 0];
    const westTilt = nodes[(sw + 4) | 0];
    const zSE = nodes[(sw + 5) | 0];
    const pSE = nodes[(sw + 6) | 0];
    const qSE = nodes[(sw + 7) | 0];
    const eastTilt = nodes[(sw + 9) | 0];
    const zNW = nodes[nw];
    const pNW = nodes[(nw + 1) | 0];
    const qNW = nodes[(nw + 2) | 0];
    const northTilt = nodes[(nw + 3) | 0];
    const zNE = nodes[(nw + 5) | 0];
    const pNE = nodes[(nw + 6) | 0];
    const qNE = nodes[(nw + 7) | 0];

    // The value z of each part at (1, 1), and its slopes p along x and q along y. A node holds ⅔ of a slope.
    const zEE = 0.25 * (zNE + zNW + (zSE + zSW));
    const zOE = 0.25 * (zNE - zNW + (zSE - zSW));
    const zEO = 0.25 * (zNE - zSE + (zNW - zSW));
    const zOO = 0.25 * (zNE - zNW - (zSE - zSW));
    const pEE = 0.375 * (pNE - pNW + (pSE - pSW));
    const pOE = 0.375 * (pNE + pNW + (pSE + pSW));
    const pEO = 0.375 * (pNE - pNW - (pSE - pSW));
    const pOO = 0.375 * (pNE + pNW - (pSE + pSW));
    const qEE = 0.375 * (qNE - qSE + (qNW - qSW));
    const qOE = 0.375 * (qNE - qSE - (qNW - qSW));
    const qEO = 0.375 * (qNE + qSE + (qNW + qSW));
    const qOO = 0.375 * (qNE + qSE - (qNW + qSW));

    const xK = pOO - zOO;
    const yH = qOO - zOO;

    const xxx = 0.5 * (pOE - zOE);
    const xyy = 0.5 * pOE - 0.75 * (eastTilt + westTilt);
    const H = qOE - 2 * xyy;

    const yyy = 0.5 * (qEO - zEO);
    const xxy = 0.5 * qEO - 0.75 * (northTilt + southTilt);
    const K = pEO - 2 * xxy;

    const bendX = (1 / 3) * pEE - 0.5 * (eastTilt - westTilt);
    const bendY = (1 / 3) * qEE - 0.5 * (northTilt - southTilt);
    const xH = 2 * bendY - bendX;
    const yK = 2 * bendX - bendY;
    const xx = 0.5 * (pEE - yK) - xH;
    const yy = 0.5 * (qEE - xH) - yK;

    const at = n << 4;
    forms[at] = zEE - (xx + yy + xH + yK);
    forms[at | 1] = zEO - yyy - xxy - K;
    forms[at | 2] = yy;
    forms[at | 3] = yyy;
    forms[at | 4] = zOE - xxx - xyy - H;
    forms[at | 5] = zOO - xK - yH;
    forms[at | 6] = xyy;
    forms[at | 7] = xx;
    forms[at | 8] = xxy;
    forms[at | 9] = xxx;
    forms[at | 10] = 0.25 * (H + K);
    forms[at | 11] = 0.25 * (xH + xK);
    forms[at | 12] = 0.25 * (yH + yK);
    forms[at | 13] = 0.25 * (H - K);
    forms[at | 14] = 0.25 * (xH - xK);
    forms[at | 15] = 0.25 * (yH - yK);
  }
}
