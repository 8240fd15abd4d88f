// Each piece as a polynomial in its offset u, from -1 to 1. Horner's rule then needs no division. Centring
// keeps the powers small: their magnitudes sum to at most 2^degree times the largest B-spline coefficient,
// against 3^degree about one end.

import { deBoor } from './de-boor.js';
import type { Pieces } from './pieces.js';

/** For each piece, the `degree + 1` coefficients of the spline in rising powers of the offset. */
export function powerForm(knots: Float64Array, coefficients: Float64Array, pieces: Pieces): Float64Array {
  const order = knots.length - coefficients.length;
  const powers = new Float64Array(pieces.count * order);
  const offsets = new Float64Array(2 * order);
  const local = new Float64Array(order);
  const scratch = new Float64Array(order);

  for (let piece = 0; piece < pieces.count; piece++) {
    const first = pieces.spans[piece] + 1 - order;
    for (let j = 0; j < 2 * order; j++) offsets[j] = pieces.offset(piece, knots[first + j]);
    for (let j = 0; j < order; j++) local[j] = coefficients[first + j];

    // Taylor's series at the centre: `local` holds the B-spline coefficients of derivative / power!.
    for (let power = 0; power < order; power++) {
      const degree = order - 1 - power;
      for (let j = 0; j <= degree; j++) scratch[j] = local[j];
      powers[piece * order + power] = deBoor(offsets, order - 1, degree, scratch, 0);
      for (let j = 0; j < degree; j++) {
        const width = offsets[order + j] - offsets[order + j - degree];
        local[j] = (degree * (local[j + 1] - local[j])) / (width * (power + 1));
      }
    }
  }
  return powers;
}

/** The polynomial with `order` coefficients from `powers[start]`, at `u`. A NaN `u` gives NaN. */
export function horner(powers: Float64Array, start: number, order: number, u: number): number {
  let value = 0;
  for (let j = start + order - 1; j >= start; j--) value = value * u + powers[j];
  return value;
}

/** The power form of the derivative with respect to x, padded to the same `order`. */
export function differentiatePowers(powers: Float64Array, order: number, pieces: Pieces): Float64Array {
  const derived = new Float64Array(powers.length);
  const perPiece = powers.length / pieces.count;
  for (let piece = 0; piece < pieces.count; piece++) {
    for (let start = piece * perPiece; start < (piece + 1) * perPiece; start += order) {
      for (let j = 1; j < order; j++) derived[start + j - 1] = j * powers[start + j] * pieces.scales[piece];
    }
  }
  return derived;
}

/** A polynomial table and its derivatives, each made when first asked for. */
export class PowerTables {
  readonly order: number;
  readonly #pieces: Pieces;
  readonly #build: () => Float64Array;
  readonly #tables: Float64Array[] = [];

  constructor(pieces: Pieces, order: number, build: () => Float64Array) {
    this.order = order;
    this.#pieces = pieces;
    this.#build = build;
  }

  /** The table of the given derivative. */
  get(derivative: number): Float64Array {
    this.#tables[derivative] ??=
      derivative === 0
        ? this.#build()
        : differentiatePowers(this.get(derivative - 1), this.order, this.#pieces);
    return this.#tables[derivative];
  }
}
