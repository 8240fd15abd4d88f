// A grid is evaluated separably. Each row of coefficients is a curve in x, sampled once at the grid's x. An
// output row is then a blend of the few sampled rows under it, which neighbouring output rows share.

import type { Steps } from '../steps.js';
import type { Positions } from './at-points.js';
import { type AxisBasis, dot, FIELD_ORDERS, type TensorProduct } from './axis-basis.js';

/** The B-splines at each coordinate of an axis: the number of the first, and their weights by derivative. */
interface Samples {
  readonly firsts: Int32Array;
  readonly weights: Float64Array[];
}

const NODES_PER_STEP: number = 2 ** 16;

/** Fills the value and derivative `fields` at the nodes of a grid, x fastest. */
export function* evaluateOnGrid(
  spline: TensorProduct,
  { x, y }: Positions,
  derivatives: number,
  fields: Float64Array[],
): Steps<void> {
  const across = sampleAxis(spline.x, x, derivatives);
  const along = sampleAxis(spline.y, y, derivatives);
  const { order } = spline.y;
  const windows = across.weights.map((weights) => new RowWindow(spline, across.firsts, weights));
  const rowsPerStep = Math.ceil(NODES_PER_STEP / x.length);

  for (let j = 0; j < y.length; j++) {
    for (const window of windows) window.moveTo(along.firsts[j]);
    for (let field = 0; field < fields.length; field++) {
      const [inX, inY] = FIELD_ORDERS[field];
      windows[inX].blend(
        along.weights[inY],
        j * order,
        fields[field].subarray(j * x.length, (j + 1) * x.length),
      );
    }
    if ((j + 1) % rowsPerStep === 0) yield { stage: 'evaluate', fraction: (j + 1) / y.length };
  }
}

function sampleAxis(basis: AxisBasis, coordinates: Float64Array, derivatives: number): Samples {
  const firsts = new Int32Array(coordinates.length);
  const weights = Array.from(
    { length: derivatives + 1 },
    () => new Float64Array(firsts.length * basis.order),
  );
  for (let i = 0; i < coordinates.length; i++) {
    const piece = basis.pieces.locate(coordinates[i]);
    firsts[i] = basis.first(piece);
    for (let derivative = 0; derivative <= derivatives; derivative++) {
      basis.weigh(derivative, piece, coordinates[i], weights[derivative], i * basis.order);
    }
  }
  return { firsts, weights };
}

/** As many consecutive sampled rows as one piece in y needs. Row r is kept in slot r mod that number. */
class RowWindow {
  readonly #spline: TensorProduct;
  readonly #firsts: Int32Array;
  readonly #weights: Float64Array;
  readonly #slots: Float64Array[];
  #first: number = -Infinity;

  constructor(spline: TensorProduct, firsts: Int32Array, weights: Float64Array) {
    this.#spline = spline;
    this.#firsts = firsts;
    this.#weights = weights;
    this.#slots = Array.from({ length: spline.y.order }, () => new Float64Array(firsts.length));
  }

  /** Makes the window start at row `first`, sampling only the rows that it lacks. */
  moveTo(first: number): void {
    const { x, y, coefficients } = this.#spline;
    const sample = x.order === 4 ? sampleCubic : sampleAnyDegree;
    for (let row = first; row < first + y.order; row++) {
      if (row >= this.#first && row < this.#first + y.order) continue;
      const curve = coefficients.subarray(row * x.count, (row + 1) * x.count);
      sample(curve, this.#firsts, this.#weights, this.#slots[row % y.order]);
    }
    this.#first = first;
  }

  /** Fills `out`, which holds zeros, with the rows times the `weights` from index `at`. */
  blend(weights: Float64Array, at: number, out: Float64Array): void {
    const order = this.#slots.length;
    const row = (k: number): Float64Array => this.#slots[(this.#first + k) % order];
    if (order === 4) blendFour(row(0), row(1), row(2), row(3), weights.subarray(at), out);
    else for (let k = 0; k < order; k++) addMultiple(row(k), weights[at + k], out);
  }
}

function sampleAnyDegree(
  curve: Float64Array,
  firsts: Int32Array,
  weights: Float64Array,
  out: Float64Array,
): void {
  const order = weights.length / firsts.length;
  for (let i = 0; i < out.length; i++) out[i] = dot(curve, firsts[i], weights, i * order, order);
}

function sampleCubic(
  curve: Float64Array,
  firsts: Int32Array,
  weights: Float64Array,
  out: Float64Array,
): void {
  for (let i = 0, w = 0; i < out.length; i++, w += 4) {
    const c = firsts[i];
    out[i] =
      curve[c] * weights[w] +
      curve[c + 1] * weights[w + 1] +
      curve[c + 2] * weights[w + 2] +
      curve[c + 3] * weights[w + 3];
  }
}

function addMultiple(row: Float64Array, weight: number, out: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += weight * row[i];
}

function blendFour(
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  d: Float64Array,
  weights: Float64Array,
  out: Float64Array,
): void {
  const wa = weights[0];
  const wb = weights[1];
  const wc = weights[2];
  const wd = weights[3];
  for (let i = 0; i < out.length; i++) out[i] = wa * a[i] + wb * b[i] + (wc * c[i] + wd * d[i]);
}
