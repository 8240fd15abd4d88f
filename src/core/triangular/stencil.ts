import { bernsteinCount, monomialInBernstein, type Point, type Triangle } from '../bezier/bernstein.js';
import type { Combination } from './conditions.js';
import { addMultiple } from './elimination.js';
import { deriveInfluence, type Influence } from './influence.js';
import { CUBIC_POWERS, type ExtensionKind, fitSlot } from './layout.js';
import { SIDES, type Side, TRIANGLES, WEST } from './mesh.js';
import { nodeDefinition } from './nodes.js';

/** One number of the local fits, with its weight. */
export interface Term {
  /** For node `(i, j)`, the number is in row `j + row` of the layout... */
  readonly row: number;
  /** ...and this far from the start of the first fit of column `i`. */
  readonly offset: number;
  readonly weight: number;
}

/** One number of a node, as a weighted sum. */
export interface Rule {
  readonly terms: readonly Term[];
  /** Whether it reads so far right that the last column of nodes lacks the fits. It is not needed there. */
  readonly skipsLastColumn: boolean;
  /** The same for the last row. */
  readonly skipsLastRow: boolean;
}

/**
 * The rules for the numbers of node `(i, j)` are `stencil[(i & 1) + 2 (j & 1)]`. Averaging treats all nodes
 * alike, and leaves only `stencil[0]`.
 */
export type Stencil = readonly (readonly Rule[])[];

/** Weights that should be zero come out far below this, and the least true one is above 1e-5. */
const NEGLIGIBLE: number = 1e-9;

const stencils: Map<string, Stencil> = /* @__PURE__ */ new Map();

/** The stencil of a kind of extension. It is derived on first use. */
export function stencilFor(kind: ExtensionKind): Stencil {
  const key = `${kind.smoothness} ${kind.supersmooth} ${kind.fits}`;
  const stencil = stencils.get(key) ?? deriveStencil(kind);
  stencils.set(key, stencil);
  return stencil;
}

function deriveStencil(kind: ExtensionKind): Stencil {
  const { smoothness, fits } = kind;
  const degree = 3 * smoothness;
  const onTriangle = triangleWeights(deriveInfluence(smoothness, kind.supersmooth), degree);
  const onCubic = cubicWeights(onTriangle, degree);

  /** The weights of one number of a node on each fit of the cell `(di, dj)` from it. */
  const onCell = (number: Combination, phase: number, di: number, dj: number): Float64Array[] => {
    if (fits === 'cubics') return [onCubic(number, di, dj)];
    if (fits === 'all-triangles') return SIDES.map((side) => onTriangle(number, di, dj, side));
    const isBlack = (phase + (phase >> 1) + di + dj) % 2 === 0;
    return isBlack ? [onTriangle(number, di, dj, WEST)] : [];
  };
  return (fits === 'triangles' ? [0, 1, 2, 3] : [0]).map((phase) =>
    nodeDefinition(smoothness).map((number) =>
      collectRule(kind, phase & 1, (di, dj) => onCell(number, phase, di, dj)),
    ),
  );
}

/** Lists the weights that matter, over all the cells within reach of a node in column `i`. */
function collectRule(
  { smoothness: border, fits }: ExtensionKind,
  i: number,
  onCell: (di: number, dj: number) => Float64Array[],
): Rule {
  // Each triangle is fitted in one of the eight configurations.
  const share = fits === 'triangles' ? 1 : 1 / 8;
  const terms: Term[] = [];
  let skipsLastColumn = false;
  for (let dj = -border; dj <= border; dj++) {
    for (let di = -border; di <= border; di++) {
      const firstSlot = fitSlot(fits, i + di + border, 0) - fitSlot(fits, i, 0);
      for (const [slot, weights] of onCell(di, dj).entries()) {
        weights.forEach((weight, index) => {
          if (Math.abs(weight) < NEGLIGIBLE) return;
          const offset = (firstSlot + slot) * weights.length + index;
          terms.push({ row: dj + border, offset, weight: share * weight });
          skipsLastColumn ||= di === border;
        });
      }
    }
  }
  return { terms, skipsLastColumn, skipsLastRow: terms.some(({ row }) => row === 2 * border) };
}

type TriangleWeights = (number: Combination, i: number, j: number, side: Side) => Float64Array;

/** The weights on any fitted triangle: move and turn the mesh until it is the west one of cell (0, 0). */
function triangleWeights(influence: Influence, degree: number): TriangleWeights {
  const cell = 2 * degree;
  return (number, i, j, side) => {
    const sum = new Float64Array(bernsteinCount(degree));
    for (const [[x, y], weight] of number) {
      let point: Point = [x - cell * i, y - cell * j];
      for (let turned: number = side; turned < WEST; turned++) point = [cell - point[1], point[0]];
      const weights = influence(point);
      if (weights) addMultiple(sum, weights, weight);
    }
    return sum;
  };
}

/** The weights on the monomials of a cubic that is the fit on all four triangles of its cell. */
function cubicWeights(
  onTriangle: TriangleWeights,
  degree: number,
): (number: Combination, i: number, j: number) => Float64Array {
  const centred = ([u, v]: Point): Point => [u - 0.5, v - 0.5];
  const monomials = TRIANGLES.map(([A, B, C]) => {
    const triangle: Triangle = [centred(A), centred(B), centred(C)];
    return CUBIC_POWERS.map(([p, q]) => monomialInBernstein(p, q, degree, triangle));
  });
  return (number, i, j) => {
    const sum = new Float64Array(CUBIC_POWERS.length);
    for (const side of SIDES) {
      const weights = onTriangle(number, i, j, side);
      for (const [power, monomial] of monomials[side].entries()) {
        for (let k = 0; k < weights.length; k++) sum[power] += weights[k] * monomial[k];
      }
    }
    return sum;
  };
}
