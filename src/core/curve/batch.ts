import type { Pieces } from './pieces.js';
import { horner } from './power-form.js';

/** For each query, its piece and its offset there. The offset is NaN where the result is. */
export interface Located {
  readonly pieces: Int32Array;
  readonly offsets: Float64Array;
}

/** Finds the piece of every query. */
export function locateAll(pieces: Pieces, x: Float64Array, side: 'left' | 'right'): Located {
  const found = new Int32Array(x.length);
  const offsets = new Float64Array(x.length);
  const left = side === 'left';
  for (let i = 0; i < x.length; i++) {
    let piece = pieces.locate(x[i]);
    if (left && piece > 0 && x[i] === pieces.breaks[piece]) piece--;
    found[i] = piece;
    offsets[i] = pieces.offset(piece, x[i]);
  }
  return { pieces: found, offsets };
}

/** A power form of any order at located queries. */
export function evaluateLocated(
  powers: Float64Array,
  order: number,
  { pieces, offsets }: Located,
): Float64Array {
  const values = new Float64Array(pieces.length);
  if (order === 4) for (let i = 0; i < values.length; i++) values[i] = cubic(powers, pieces[i], offsets[i]);
  else
    for (let i = 0; i < values.length; i++) values[i] = horner(powers, order * pieces[i], order, offsets[i]);
  return values;
}

/** The commonest case in one pass, with nothing stored between the search and the sum. */
export function evaluateCubic(powers: Float64Array, pieces: Pieces, x: Float64Array): Float64Array {
  const values = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    const piece = pieces.locate(x[i]);
    values[i] = cubic(powers, piece, pieces.offset(piece, x[i]));
  }
  return values;
}

/** The cubic numbered `index` in a table of powers, at `u`. */
export function cubic(powers: Float64Array, index: number, u: number): number {
  const at = 4 * index;
  return ((powers[at + 3] * u + powers[at + 2]) * u + powers[at + 1]) * u + powers[at];
}
