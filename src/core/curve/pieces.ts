import type { Interval } from '../options.js';

/** Enough that most buckets hold at most one break, and few enough to stay in cache. */
const BUCKETS_PER_PIECE: number = 4;

/** For each query, its piece and its offset there. The offset is NaN where the result is. */
export interface Located {
  readonly pieces: Int32Array;
  readonly offsets: Float64Array;
}

/**
 * The polynomial pieces of a knot vector, which are its non-empty intervals, and a fast way to find one.
 *
 *     knots    0 0 0 0   1   3 3 3   6 6 6 6
 *     breaks         0   1     3     6
 *     spans            3   4       7            knots[span] is the last knot at or before the piece
 */
export class Pieces {
  readonly count: number;
  readonly domain: Interval;
  /** The `count + 1` distinct knots of the domain. */
  readonly breaks: Float64Array;
  readonly spans: Int32Array;
  /** For each piece, 2 over its width. */
  readonly scales: Float64Array;
  /** The upper break of each piece, but NaN for the last, so that no search steps beyond it. */
  readonly #limits: Float64Array;
  /** For each of many equal buckets, the first piece that meets it. */
  readonly firstPieces: Int32Array;
  readonly bucketsPerUnit: number;

  constructor(knots: Float64Array, degree: number) {
    const end = knots.length - degree - 1;
    const spans: number[] = [];
    for (let span = degree; span < end; span++) if (knots[span] < knots[span + 1]) spans.push(span);
    this.count = spans.length;
    this.domain = Object.freeze([knots[degree], knots[end]] as const);
    this.spans = new Int32Array(spans);
    this.breaks = new Float64Array(this.count + 1).fill(knots[end]);
    this.scales = new Float64Array(this.count);
    for (let piece = 0; piece < this.count; piece++) {
      this.breaks[piece] = knots[spans[piece]];
      this.scales[piece] = 2 / (knots[spans[piece] + 1] - knots[spans[piece]]);
    }
    this.#limits = this.breaks.slice(1).fill(NaN, -1);

    const buckets = BUCKETS_PER_PIECE * this.count;
    this.bucketsPerUnit = buckets / (knots[end] - knots[degree]);
    this.firstPieces = new Int32Array(buckets + 2);
    // Breaks are bucketed by the same monotonic arithmetic as queries, so rounding cannot mislead a search.
    for (let piece = 1; piece < this.count; piece++) this.firstPieces[this.#bucket(this.breaks[piece]) + 1]++;
    for (let bucket = 0; bucket <= buckets; bucket++)
      this.firstPieces[bucket + 1] += this.firstPieces[bucket];
  }

  /** The piece that holds `x`: the right-hand one at a break, the nearest one outside, the first for NaN. */
  locate(x: number): number {
    const bucket = this.#bucket(x);
    let piece = this.firstPieces[bucket];
    // Random queries take this step unpredictably, so it is arithmetic, not a branch.
    piece += +(x >= this.#limits[piece]);
    return x >= this.#limits[piece] ? this.#bisect(x, piece + 1, this.firstPieces[bucket + 1]) : piece;
  }

  /** Completes `locateQuickly`, which may have `missed` some queries. Says whether none lay outside the domain. */
  locateRest(
    x: Float64Array,
    side: 'left' | 'right',
    { pieces, offsets }: Located,
    missed: boolean,
  ): boolean {
    let inside = true;
    for (let i = 0; missed && i < x.length; i++) {
      if (pieces[i] >= 0) continue;
      pieces[i] = this.locate(x[i]);
      offsets[i] = this.offset(pieces[i], x[i]);
      if (x[i] < this.domain[0] || x[i] > this.domain[1]) inside = false;
    }
    for (let i = 0; side === 'left' && i < x.length; i++) {
      if (pieces[i] > 0 && x[i] === this.breaks[pieces[i]]) offsets[i] = this.offset(--pieces[i], x[i]);
    }
    return inside;
  }

  /** Where a curve repeats, its two ends are one break. Moves the located queries there to its `side`. */
  crossJoin(x: Float64Array, side: 'left' | 'right', { pieces, offsets }: Located): void {
    const [from, piece, offset] =
      side === 'left' ? [this.domain[0], this.count - 1, 1] : [this.domain[1], 0, -1];
    for (let i = x.indexOf(from); i >= 0; i = x.indexOf(from, i + 1)) {
      pieces[i] = piece;
      offsets[i] = offset;
    }
  }

  /**
   * Locates the queries that lie in one of the first two pieces of their bucket. The rest get piece -1, since a
   * call for them would make this loop reload every array. Says whether there were any.
   */
  locateQuickly(x: Float64Array, { pieces, offsets }: Located): boolean {
    const { breaks, scales, firstPieces, count } = this;
    const start = breaks[0];
    const end = breaks[count];
    const rate = this.bucketsPerUnit;
    const length = x.length;
    let missed = false;
    for (let i = 0; i < length; i++) {
      const query = x[i];
      if (query >= start && query < end) {
        let piece = firstPieces[((query - start) * rate) | 0];
        piece = (piece + +(query >= breaks[(piece + 1) | 0])) | 0;
        if (query < breaks[(piece + 1) | 0]) {
          pieces[i] = piece;
          offsets[i] = (query - breaks[piece]) * scales[piece] - 1;
          continue;
        }
      }
      pieces[i] = -1;
      missed = true;
    }
    return missed;
  }

  /** Where `x` lies in `piece`, from -1 at its lower break to 1 at its upper. */
  offset(piece: number, x: number): number {
    return (x - this.breaks[piece]) * this.scales[piece] - 1;
  }

  #bucket(x: number): number {
    return wholePart((x - this.breaks[0]) * this.bucketsPerUnit, this.firstPieces.length - 2);
  }

  #bisect(x: number, first: number, last: number): number {
    let low = first;
    let high = last;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (x >= this.#limits[middle]) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** `position` rounded down, and kept from 0 to `last`. NaN gives 0. */
function wholePart(position: number, last: number): number {
  if (position >= last) return last;
  return position > 0 ? position | 0 : 0;
}
