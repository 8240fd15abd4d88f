// Stage 2 of the scattered fit: a fixed linear stencil turns local polynomials into one smooth spline.
import type { Steps } from '../steps.js';
import { type ExtensionPlan, fitLayout, fitSlot } from './layout.js';
import { coefficientCount, nodeLength, nodeRowLength } from './nodes.js';
import { type Rule, stencilFor } from './stencil.js';

/** Writes node row `j` at `at`, from the rows of fits that begin at `start`. */
type RowExtender = (fits: Float64Array, start: number, nodes: Float64Array, at: number, j: number) => void;

/** The cells to extend between pauses, by smoothness: a few milliseconds of work. */
const CELLS_PER_STEP: Readonly<Record<1 | 2, number>> = { 1: 2 ** 15, 2: 2 ** 9 };

/** The coefficients of the whole spline, from local fits laid out as `fitLayout(plan)` says. */
export function* extend(plan: ExtensionPlan, fits: Float64Array): Steps<Float64Array> {
  const [nx, ny] = plan.cells;
  const nodes = new Float64Array(coefficientCount(plan.cells, plan.smoothness));
  const rowsPerStep = Math.ceil(CELLS_PER_STEP[plan.smoothness] / nx);
  for (let from = 0; from < ny; from += rowsPerStep) {
    const to = Math.min(ny, from + rowsPerStep);
    const band = nodes.subarray(from * nodeRowLength(plan.cells, plan.smoothness));
    extendBand(plan, fits.subarray(from * fitLayout(plan).rowLength), from, to, band);
    yield { stage: 'extend', fraction: to / ny };
  }
  return nodes;
}

/**
 * Extends the cell rows `[from, to)`. `fits` starts at row `from` of the layout and holds `2 · border` rows
 * more than the band. The result starts at node row `from`; the top band also gives the last row of nodes.
 */
export function extendBand(
  plan: ExtensionPlan,
  fits: Float64Array,
  from: number,
  to: number,
  out?: Float64Array,
): Float64Array {
  const { border, rowLength } = fitLayout(plan);
  const nodeRows = to - from + (to === plan.cells[1] ? 1 : 0);
  const nodesPerRow = nodeRowLength(plan.cells, plan.smoothness);
  const nodes = out ?? new Float64Array(nodeRows * nodesPerRow);
  if (fits.length < (to - from + 2 * border) * rowLength || nodes.length < nodeRows * nodesPerRow) {
    throw new RangeError(`the arrays are too short for rows ${from} to ${to}`);
  }
  const extendRow = rowExtender(plan);
  for (let row = 0; row < nodeRows; row++)
    extendRow(fits, row * rowLength, nodes, row * nodesPerRow, from + row);
  return nodes;
}

/** A rule whose terms are distances in the array of fits. */
interface FlatRule extends Rule {
  readonly offsets: Int32Array;
  readonly weights: Float64Array;
}

/** Bands of one job share a plan, and so the work of flattening its stencil. */
const flatStencils: WeakMap<ExtensionPlan, FlatRule[][]> = /* @__PURE__ */ new WeakMap();

function flatStencil(plan: ExtensionPlan): FlatRule[][] {
  const { rowLength } = fitLayout(plan);
  const flatten = (rule: Rule): FlatRule => ({
    ...rule,
    offsets: Int32Array.from(rule.terms, ({ row, offset }) => row * rowLength + offset),
    weights: Float64Array.from(rule.terms, ({ weight }) => weight),
  });
  const stencil = flatStencils.get(plan) ?? stencilFor(plan).map((rules) => rules.map(flatten));
  flatStencils.set(plan, stencil);
  return stencil;
}

function rowExtender(plan: ExtensionPlan): RowExtender {
  const [nx, ny] = plan.cells;
  const stencil = flatStencil(plan);
  const { fitLength } = fitLayout(plan);
  const length = nodeLength(plan.smoothness);
  // Every other node of a row has the same rules. Short runs of them keep their fits in the cache.
  const fitStep = fitSlot(plan.fits, 2, 0) * fitLength;
  const run = 32;
  return (fits, start, nodes, at, j) => {
    for (let first = 0; first <= nx; first += first & 1 ? 2 * run - 1 : 1) {
      const rules = stencil[((first & 1) + 2 * (j & 1)) % stencil.length];
      const source = start + fitSlot(plan.fits, first, 0) * fitLength;
      for (const [index, rule] of rules.entries()) {
        if (j === ny && rule.skipsLastRow) continue;
        const count = Math.min(run, ((nx - Number(rule.skipsLastColumn) - first) >> 1) + 1);
        applyRule(rule, count, fits, source, fitStep, nodes, at + first * length + index, 2 * length);
      }
    }
  };
}

/** Applies one rule at `count` evenly spaced nodes, four at a time so that each term is read once for four. */
function applyRule(
  { offsets, weights }: FlatRule,
  count: number,
  fits: Float64Array,
  source: number,
  sourceStep: number,
  nodes: Float64Array,
  target: number,
  targetStep: number,
): void {
  for (let n = 0; n < count; n += 4) {
    // A short last group repeats its last node.
    const n1 = Math.min(n + 1, count - 1);
    const n2 = Math.min(n + 2, count - 1);
    const n3 = Math.min(n + 3, count - 1);
    let sum0 = 0;
    let sum1 = 0;
    let sum2 = 0;
    let sum3 = 0;
    const [at0, at1, at2, at3] = [n * sourceStep, n1 * sourceStep, n2 * sourceStep, n3 * sourceStep];
    for (let term = 0; term < weights.length; term++) {
      const weight = weights[term];
      const at = source + offsets[term];
      sum0 += weight * fits[at + at0];
      sum1 += weight * fits[at + at1];
      sum2 += weight * fits[at + at2];
      sum3 += weight * fits[at + at3];
    }
    nodes[target + n * targetStep] = sum0;
    nodes[target + n1 * targetStep] = sum1;
    nodes[target + n2 * targetStep] = sum2;
    nodes[target + n3 * targetStep] = sum3;
  }
}
