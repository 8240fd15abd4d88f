import { BLOCK, type Pieces } from './pieces.js';
import { horner } from './power-form.js';

/** For each query, its piece and its offset there. The offset is NaN where the result is. */
export interface Located {
  readonly pieces: Int32Array;
  readonly offsets: Float64Array;
}

/** Finds the piece of every query. `room` may be longer than `x`. */
export function locateAll(
  pieces: Pieces,
  x: Float64Array,
  side: 'left' | 'right',
  room: Located = { pieces: new Int32Array(x.length), offsets: new Float64Array(x.length) },
): Located {
  const { pieces: found, offsets } = room;
  const left = side === 'left';
  for (let i = 0; i < x.length; i++) {
    let piece = pieces.locate(x[i]);
    if (left && piece > 0 && x[i] === pieces.breaks[piece]) piece--;
    found[i] = piece;
    offsets[i] = pieces.offset(piece, x[i]);
  }
  return room;
}

/** Fills `values` with a power form of any order at located queries. */
export function evaluateLocated(
  powers: Float64Array,
  order: number,
  { pieces, offsets }: Located,
  values: Float64Array,
): void {
  if (order === 4) for (let i = 0; i < values.length; i++) values[i] = cubic(powers, pieces[i], offsets[i]);
  else
    for (let i = 0; i < values.length; i++) values[i] = horner(powers, order * pieces[i], order, offsets[i]);
}

/** The commonest case, block by block. Two short loops keep more queries in flight than one long loop does. */
export function evaluateCubic(
  powers: Float64Array,
  pieces: Pieces,
  x: Float64Array,
  values: Float64Array,
): void {
  for (let from = 0; from < x.length; from += BLOCK) {
    const block = x.subarray(from, from + BLOCK);
    sumCubics(powers, pieces, block, pieces.locateBlock(block), values.subarray(from));
  }
}

function sumCubics(
  powers: Float64Array,
  { breaks, scales }: Pieces,
  x: Float64Array,
  found: Int32Array,
  values: Float64Array,
): void {
  for (let i = 0; i < x.length; i++) {
    const piece = found[i];
    values[i] = cubic(powers, piece, (x[i] - breaks[piece]) * scales[piece] - 1);
  }
}

/** The cubic numbered `index` in a table of powers, at `u`. */
export function cubic(powers: Float64Array, index: number, u: number): number {
  const at = 4 * index;
  return ((powers[at + 3] * u + powers[at + 2]) * u + powers[at + 1]) * u + powers[at];
}
