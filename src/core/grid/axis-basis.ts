import { Pieces } from '../curve/pieces.js';
import { horner, PowerTables, powerForm } from '../curve/power-form.js';

/** The B-splines along one axis of a surface, as polynomials in each piece's offset. */
export class AxisBasis {
  readonly order: number;
  /** The number of B-splines. */
  readonly count: number;
  readonly pieces: Pieces;
  /** For each piece, `order` polynomials of `order` powers. */
  readonly powers: PowerTables;

  constructor(knots: Float64Array, degree: number) {
    this.order = degree + 1;
    this.count = knots.length - this.order;
    this.pieces = new Pieces(knots, degree);
    this.powers = new PowerTables(this.pieces, this.order, () => this.#tabulate(knots));
  }

  /** The number of the first B-spline that is not zero on `piece`. */
  first(piece: number): number {
    return this.pieces.spans[piece] + 1 - this.order;
  }

  /** Writes one derivative of the piece's B-splines at `x` to `weights`, from index `at`. */
  weigh(derivative: number, piece: number, x: number, weights: Float64Array, at: number): void {
    const { order } = this;
    const powers = this.powers.get(derivative);
    const u = this.pieces.offset(piece, x);
    for (let j = 0; j < order; j++) weights[at + j] = horner(powers, (piece * order + j) * order, order, u);
  }

  #tabulate(knots: Float64Array): Float64Array {
    const { order, pieces } = this;
    const table = new Float64Array(pieces.count * order * order);
    // Every order-th B-spline can share one curve, since no two of them meet on a piece.
    for (let phase = 0; phase < order; phase++) {
      const comb = new Float64Array(this.count);
      for (let i = phase; i < comb.length; i += order) comb[i] = 1;
      const powers = powerForm(knots, comb, pieces);
      for (let piece = 0; piece < pieces.count; piece++) {
        const j = (phase + order - (this.first(piece) % order)) % order;
        for (let k = 0; k < order; k++) table[(piece * order + j) * order + k] = powers[piece * order + k];
      }
    }
    return table;
  }
}

/** A tensor-product spline, ready for evaluation. The coefficients run x fastest. */
export interface TensorProduct {
  readonly x: AxisBasis;
  readonly y: AxisBasis;
  readonly coefficients: Float64Array;
}

/** The orders of the x and y derivatives in each of a surface's fields. */
export const FIELD_ORDERS: readonly (readonly [inX: number, inY: number])[] = [
  [0, 0],
  [1, 0],
  [0, 1],
  [2, 0],
  [1, 1],
  [0, 2],
];

/** The sum of `count` products of neighbouring entries. */
export function dot(a: Float64Array, aStart: number, b: Float64Array, bStart: number, count: number): number {
  let sum = 0;
  for (let k = 0; k < count; k++) sum += a[aStart + k] * b[bStart + k];
  return sum;
}
