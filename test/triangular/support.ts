import {
  bernsteinBasis,
  bernsteinJet,
  monomialInBernstein,
  multiIndices,
} from '../../src/core/bezier/bernstein.js';
import { runSteps } from '../../src/core/steps.js';
import { solveConstrained } from '../../src/core/triangular/elimination.js';
import { extend } from '../../src/core/triangular/extension.js';
import { CUBIC_POWERS, fitLayout, fittedTriangle } from '../../src/core/triangular/layout.js';
import { latticePoints, TRIANGLES } from '../../src/core/triangular/mesh.js';
import { TriangularSpline } from '../../src/index.js';
import { seededRandom } from '../support/random.js';

/** The three spaces of splines, with the degree that each reproduces. */
export const SPACES = [
  { name: 'C¹', smoothness: 1, supersmooth: false, reproduces: 3 },
  { name: 'C²', smoothness: 2, supersmooth: false, reproduces: 5 },
  { name: 'supersmooth C²', smoothness: 2, supersmooth: true, reproduces: 6 },
];

/** Every kind of extension. */
export const KINDS = SPACES.flatMap((space) =>
  ['triangles', 'all-triangles', 'cubics'].map((fits) => ({ ...space, fits })),
);

/** The spline extended from `fits`. By default its cells are unit squares from the origin. */
export function splineFrom(plan, fits, parts = {}) {
  const { cells, smoothness } = plan;
  const coefficients = runSteps(extend(plan, fits));
  const domain = { x: [0, cells[0]], y: [0, cells[1]] };
  return new TriangularSpline({ domain, cells, smoothness, coefficients, ...parts });
}

/** Local fits that have nothing to do with each other. */
export function randomFits(plan, seed = 1) {
  const { rows, rowLength } = fitLayout(plan);
  const random = seededRandom(seed);
  return Float64Array.from({ length: rows * rowLength }, () => 2 * random() - 1);
}

export function randomSpline(smoothness, cells, parts = {}) {
  const plan = { cells, smoothness, supersmooth: false, fits: 'cubics' };
  return splineFrom(plan, randomFits(plan), parts);
}

/** `count` seeded points of the domain, widened on every side by `margin` times its size. */
export function queries(domain, count, margin = 0) {
  const random = seededRandom(7);
  const [x, y] = [domain.x, domain.y].map(([min, max]) =>
    Float64Array.from({ length: count }, () => min + (max - min) * (random() * (1 + 2 * margin) - margin)),
  );
  return { x, y };
}

/** The terms `[p, q, factor]` of a polynomial that is of order 1 up to `size` from the origin. */
export function randomPolynomial(degree, size, seed = 1) {
  const random = seededRandom(seed);
  const terms = [];
  for (let p = 0; p <= degree; p++) {
    for (let q = 0; p + q <= degree; q++) terms.push([p, q, (2 * random() - 1) / size ** (p + q)]);
  }
  return terms;
}

/** The polynomial's derivative of order `m` in x and `n` in y. */
export function derivativeAt(terms, x, y, m = 0, n = 0) {
  const power = (base, p, order) => (order === 0 ? base ** p : p && p * power(base, p - 1, order - 1));
  return terms.reduce((sum, [p, q, factor]) => sum + factor * power(x, p, m) * power(y, q, n), 0);
}

/** The local fits that are all one polynomial, on unit cells. */
export function exactFits(plan, terms) {
  const { rows, fitsPerRow, border } = fitLayout(plan);
  const factorial = [1, 1, 2, 6];
  const fitAt = (row, slot) => {
    if (plan.fits === 'cubics') {
      const [x, y] = [slot - border + 0.5, row - border + 0.5];
      return CUBIC_POWERS.map(([m, n]) => derivativeAt(terms, x, y, m, n) / (factorial[m] * factorial[n]));
    }
    const { i, j, side } = fittedTriangle(plan, row, slot);
    const triangle = TRIANGLES[side].map(([u, v]) => [i + u, j + v]);
    return terms
      .map(([p, q, factor]) =>
        [...monomialInBernstein(p, q, 3 * plan.smoothness, triangle)].map((b) => factor * b),
      )
      .reduce((sum, term) => sum.map((value, k) => value + term[k]));
  };
  const fits = Array.from({ length: rows * fitsPerRow }, (_, n) =>
    fitAt(Math.floor(n / fitsPerRow), n % fitsPerRow),
  );
  return Float64Array.from(fits.flat());
}

/** The orders in x and y of each field of a result. */
export const ORDERS = { value: [0, 0], dx: [1, 0], dy: [0, 1], dxx: [2, 0], dxy: [1, 1], dyy: [0, 2] };

/** Flags about `share` of the cells, and always the first. */
export function randomCoverage([nx, ny], share, seed = 1) {
  const random = seededRandom(seed);
  return Uint8Array.from({ length: nx * ny }, (_, cell) => Number(random() < share || cell === 0));
}

/** The value, gradient and Hessian of one triangle's own polynomial at a point of a mesh of unit cells. */
export function jetOfPiece(spline, [i, j, side], x, y) {
  const [A, B, C] = TRIANGLES[side];
  const [ex, ey, fx, fy] = [B[0] - A[0], B[1] - A[1], C[0] - A[0], C[1] - A[1]];
  const [bx, by, cx, cy] = [fy, -fx, -ey, ex].map((entry) => entry / (ex * fy - ey * fx));
  const [px, py] = [x - i - A[0], y - j - A[1]];
  const jet = new Float64Array(6);
  bernsteinJet(spline.degree, spline.piece(i, j, side), bx * px + by * py, cx * px + cy * py, jet);
  const [value, b, c, bb, bc, cc] = jet;
  const second = (b1, c1, b2, c2) => b1 * b2 * bb + (b1 * c2 + c1 * b2) * bc + c1 * c2 * cc;
  const hessian = [second(bx, cx, bx, cx), second(bx, cx, by, cy), second(by, cy, by, cy)];
  return [value, bx * b + cx * c, by * b + cy * c, ...hessian];
}

/** Fits on triangles that interpolate `height`, a function on the unit square, at their lattice points. */
export function interpolatingFits(plan, height) {
  const { rows, fitsPerRow, fitLength } = fitLayout(plan);
  const degree = 3 * plan.smoothness;
  const collocation = multiIndices(degree).map(([a, b, c], point) => {
    const row = new Float64Array(2 * fitLength);
    bernsteinBasis(degree, a / degree, b / degree, c / degree, row);
    return row.fill(-1, fitLength + point, fitLength + point + 1);
  });
  const inverse = solveConstrained(fitLength, collocation, []);
  const [width, depth] = plan.cells.map((count) => 2 * degree * count);
  const fits = new Float64Array(rows * fitsPerRow * fitLength);
  for (let n = 0; n < rows * fitsPerRow; n++) {
    const { i, j, side } = fittedTriangle(plan, Math.floor(n / fitsPerRow), n % fitsPerRow);
    const heights = latticePoints(degree, side, i, j).map(([x, y]) => height(x / width, y / depth));
    fits.set(
      inverse.map((weights) => heights.reduce((sum, z, k) => sum + weights[k] * z, 0)),
      n * fitLength,
    );
  }
  return fits;
}

export const UNIT_SQUARE = { x: [0, 1], y: [0, 1] };
