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
  const windows = across.weights.map((weights) => new RowWindow(spline, across.firsts, weights));
  const rowsPerStep = Math.ceil(NODES_PER_STEP / x.length);
  const canPair = spline.y.order === 4;

  for (let from = 0; from < y.length; from += rowsPerStep) {
    const to = Math.min(from + rowsPerStep, y.length);
    for (let j = from; j < to; ) {
      const count = canPair && j + 1 < to && along.firsts[j + 1] === along.firsts[j] ? 2 : 1;
      fillRows(windows, along, j, count, fields);
      j += count;
    }
    yield { stage: 'evaluate', fraction: to / y.length };
  }
}

/** Fills `count` output rows from `j`, which lie in one piece. */
function fillRows(
  windows: RowWindow[],
  along: Samples,
  j: number,
  count: number,
  fields: Float64Array[],
): void {
  const width = fields[0].length / along.firsts.length;
  for (const window of windows) window.moveTo(along.firsts[j]);
  for (let field = 0; field < fields.length; field++) {
    const [inX, inY] = FIELD_ORDERS[field];
    windows[inX].blend(along.weights[inY], j, count, fields[field].subarray(j * width, (j + count) * width));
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

/** As many consecutive sampled rows as one piece in y needs. */
class RowWindow {
  readonly #spline: TensorProduct;
  readonly #firsts: Int32Array;
  readonly #weights: Float64Array;
  /** The rows, interleaved so that a blend reads one array in order. Row r is in slot r mod their number. */
  readonly #samples: Float64Array;
  readonly #slotWeights: Float64Array;
  #first: number = -Infinity;

  constructor(spline: TensorProduct, firsts: Int32Array, weights: Float64Array) {
    this.#spline = spline;
    this.#firsts = firsts;
    this.#weights = weights;
    this.#samples = new Float64Array(spline.y.order * firsts.length);
    this.#slotWeights = new Float64Array(2 * spline.y.order);
  }

  /** Makes the window start at row `first`, sampling only the rows that it lacks. */
  moveTo(first: number): void {
    const { x, y, coefficients } = this.#spline;
    const sample = x.order === 4 ? sampleCubic : sampleAnyDegree;
    for (let row = first; row < first + y.order; row++) {
      if (row >= this.#first && row < this.#first + y.order) continue;
      const curve = coefficients.subarray(row * x.count, (row + 1) * x.count);
      sample(curve, this.#firsts, this.#weights, this.#samples.subarray(row % y.order), y.order);
    }
    this.#first = first;
  }

  /** Fills `out` with the rows times the `weights` of output row `j`, and of the next if `count` is 2. */
  blend(weights: Float64Array, j: number, count: number, out: Float64Array): void {
    const { order } = this.#spline.y;
    for (let at = 0; at < count * order; at += order) {
      for (let k = 0; k < order; k++)
        this.#slotWeights[at + ((this.#first + k) % order)] = weights[j * order + at + k];
    }
    if (order !== 4) blendAnyDegree(this.#samples, this.#slotWeights, order, out);
    else if (count === 1) blendCubic(this.#samples, this.#slotWeights, out);
    else blendTwoCubics(this.#samples, this.#slotWeights, out);
  }
}

function sampleAnyDegree(
  curve: Float64Array,
  firsts: Int32Array,
  weights: Float64Array,
  out: Float64Array,
  stride: number,
): void {
  const order = weights.length / firsts.length;
  for (let i = 0; i < firsts.length; i++) out[i * stride] = dot(curve, firsts[i], weights, i * order, order);
}

function sampleCubic(
  curve: Float64Array,
  firsts: Int32Array,
  weights: Float64Array,
  out: Float64Array,
  stride: number,
): void {
  // Neighbouring nodes often share a piece, whose coefficients then stay in registers.
  let held = -1;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let i = 0, w = 0, at = 0; i < firsts.length; i++, w += 4, at += stride) {
    if (firsts[i] !== held) {
      held = firsts[i];
      a = curve[held];
      b = curve[held + 1];
      c = curve[held + 2];
      d = curve[held + 3];
    }
    out[at] = a * weights[w] + b * weights[w + 1] + (c * weights[w + 2] + d * weights[w + 3]);
  }
}

function blendAnyDegree(
  samples: Float64Array,
  weights: Float64Array,
  order: number,
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++) out[i] = dot(samples, i * order, weights, 0, order);
}

function blendCubic(samples: Float64Array, weights: Float64Array, out: Float64Array): void {
  const a = weights[0];
  const b = weights[1];
  const c = weights[2];
  const d = weights[3];
  for (let i = 0, at = 0; i < out.length; i++, at += 4)
    out[i] = a * samples[at] + b * samples[at + 1] + (c * samples[at + 2] + d * samples[at + 3]);
}

/** Fills both halves of `out`, which share every load. */
function blendTwoCubics(samples: Float64Array, weights: Float64Array, out: Float64Array): void {
  const a = weights[0];
  const b = weights[1];
  const c = weights[2];
  const d = weights[3];
  const e = weights[4];
  const f = weights[5];
  const g = weights[6];
  const h = weights[7];
  const width = out.length >> 1;
  for (let i = 0, at = 0; i < width; i++, at += 4) {
    const p = samples[at];
    const q = samples[at + 1];
    const r = samples[at + 2];
    const s = samples[at + 3];
    out[i] = a * p + b * q + (c * r + d * s);
    out[width + i] = e * p + f * q + (g * r + h * s);
  }
}
