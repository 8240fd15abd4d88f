// A grid is evaluated separably. Each row of coefficients is a curve in x, sampled once at the grid's x. An
// output row is then a blend of the few sampled rows under it, which neighbouring output rows share.

import type { Steps } from '../steps.js';
import type { Positions } from './at-points.js';
import { type AxisBasis, FIELD_ORDERS, type TensorProduct } from './axis-basis.js';
import { type Rows, rowsFor } from './rows.js';

/** The B-splines at each coordinate of an axis: the number of the first, and their weights by derivative. */
interface Samples {
  readonly firsts: Int32Array;
  readonly weights: Float64Array[];
}

/** Each step samples its first rows anew, so it should have many more. */
const NODES_PER_STEP: number = 2 ** 18;
const FEWEST_ROWS: number = 16;

/** Fills the value and derivative `fields` at the nodes of a grid, x fastest. */
export function* evaluateOnGrid(
  spline: TensorProduct,
  { x, y }: Positions,
  derivatives: number,
  fields: Float64Array[],
): Steps<void> {
  const across = sampleAxis(spline.x, x, derivatives);
  const along = sampleAxis(spline.y, y, derivatives);
  const rowsPerStep = Math.max(Math.ceil(NODES_PER_STEP / (x.length * fields.length)), FEWEST_ROWS);

  for (let from = 0; from < y.length; from += rowsPerStep) {
    const to = Math.min(from + rowsPerStep, y.length);
    for (const [inX, weights] of across.weights.entries()) {
      const window = new RowWindow(spline, rowsFor(spline, across.firsts, weights, (to - from) * x.length));
      for (let j = from; j < to; j++) {
        window.moveTo(along.firsts[j]);
        for (let field = 0; field < fields.length; field++) {
          const orders = FIELD_ORDERS[field];
          if (orders[0] !== inX) continue;
          window.blend(along.weights[orders[1]], j, fields[field].subarray(j * x.length, (j + 1) * x.length));
        }
      }
    }
    yield { stage: 'evaluate', fraction: to / y.length };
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

/** The consecutive sampled rows under one piece in y. Row r is in slot r mod their number. */
class RowWindow {
  readonly #spline: TensorProduct;
  readonly #rows: Rows;
  readonly #slotWeights: Float64Array;
  #first: number = -Infinity;

  constructor(spline: TensorProduct, rows: Rows) {
    this.#spline = spline;
    this.#rows = rows;
    this.#slotWeights = new Float64Array(spline.y.order);
  }

  /** Makes the window start at row `first`, sampling only the rows that it lacks. */
  moveTo(first: number): void {
    const { x, y, coefficients } = this.#spline;
    for (let row = first; row < first + y.order; row++) {
      if (row >= this.#first && row < this.#first + y.order) continue;
      this.#rows.sample(coefficients.subarray(row * x.count, (row + 1) * x.count), row % y.order);
    }
    this.#first = first;
  }

  /** Fills `out` with the rows times the `weights` of output row `j`. */
  blend(weights: Float64Array, j: number, out: Float64Array): void {
    const { order } = this.#spline.y;
    for (let k = 0; k < order; k++) this.#slotWeights[(this.#first + k) % order] = weights[j * order + k];
    this.#rows.blend(this.#slotWeights, out);
  }
}
