import type { Band } from '../../bands.js';
import type { Cells } from '../frame.js';
import type { PointColumns } from '../points.js';
import { cellOf, type Placement } from './levels.js';

/** The numbers in a bucket's point: x and y in cells, the height, and the squared weight. */
export const POINT: number = 4;

/** Points of one band of rows. Summing them together keeps that band's moments in the cache. */
export interface Bucket {
  readonly band: number;
  readonly rows: Band;
  readonly points: Float64Array;
  /** The numbers in use. */
  readonly length: number;
}

/** What heights are measured from, and weights in, so that their sums neither cancel nor overflow. */
export interface Units {
  readonly reference: number;
  readonly perWeight: number;
}

/** Keeps a window solvable when all its weights underflow. */
const NEVER_ZERO: number = 1e-100;

const CELLS_PER_BAND: number = 2 ** 11;
const MOST_BANDS: number = 64;
/** A bucket holds this many points for each cell, within bounds: more would share a visit, fewer fit the cache. */
const POINTS_PER_CELL: number = 8;
const FEWEST_POINTS: number = 2 ** 14;
const MOST_POINTS: number = 2 ** 16;

/** A band has `2 ** bandShift(cells)` rows, so that its lowest levels need nothing from other bands. */
export function bandShift([nx, ny]: Cells): number {
  const rows = Math.max(Math.min(CELLS_PER_BAND / nx, ny / 8), ny / MOST_BANDS, 1);
  return Math.ceil(Math.log2(rows));
}

/** Sorts a stream of points into bands, in memory that does not depend on their number. */
export class Buckets {
  readonly #placement: Placement;
  readonly #rows: number;
  readonly #shift: number;
  /** The numbers in a full bucket. */
  readonly #capacity: number;
  readonly #points: Float64Array[];
  readonly #lengths: Int32Array;
  readonly #spare: Float64Array[] = [];

  constructor(cells: Cells, placement: Placement) {
    this.#placement = placement;
    this.#rows = cells[1];
    this.#shift = bandShift(cells);
    const points = (POINTS_PER_CELL * cells[0]) << this.#shift;
    this.#capacity = POINT * Math.min(Math.max(points, FEWEST_POINTS), MOST_POINTS);
    this.#lengths = new Int32Array(((this.#rows - 1) >> this.#shift) + 1);
    this.#points = Array.from(this.#lengths, () => new Float64Array(64 * POINT));
  }

  /** Takes in points, and returns the buckets that became full. */
  add({ x, y, z, weights }: PointColumns, { reference, perWeight }: Units): Bucket[] {
    const { left, bottom, perX, perY } = this.#placement;
    const [rows, shift, lengths, buckets] = [this.#rows, this.#shift, this.#lengths, this.#points];
    const full: Bucket[] = [];
    for (let i = 0; i < x.length; i++) {
      const v = (y[i] - bottom) * perY;
      const band = cellOf(v, rows) >> shift;
      if (lengths[band] === buckets[band].length) this.#makeRoom(band, full);
      const points = buckets[band];
      const at = lengths[band];
      const weight = weights ? weights[i] * perWeight : perWeight;
      points[at] = (x[i] - left) * perX;
      points[at + 1] = v;
      points[at + 2] = z[i] - reference;
      points[at + 3] = weight * weight + NEVER_ZERO;
      lengths[band] = at + POINT;
    }
    return full;
  }

  /** The buckets that are not yet full. No points may follow. */
  rest(): Bucket[] {
    return this.#points.map((_, band) => this.#bucket(band)).filter(({ length }) => length > 0);
  }

  /** Takes back the memory of a bucket that has been summed. */
  recycle(points: Float64Array): void {
    if (points.length === this.#capacity) this.#spare.push(points);
  }

  #bucket(band: number): Bucket {
    const rows = { from: band << this.#shift, to: Math.min(this.#rows, (band + 1) << this.#shift) };
    return { band, rows, points: this.#points[band], length: this.#lengths[band] };
  }

  #makeRoom(band: number, full: Bucket[]): void {
    const points = this.#points[band];
    if (points.length < this.#capacity) {
      this.#points[band] = new Float64Array(Math.min(32 * points.length, this.#capacity));
      this.#points[band].set(points);
      return;
    }
    full.push(this.#bucket(band));
    this.#points[band] = this.#spare.pop() ?? new Float64Array(points.length);
    this.#lengths[band] = 0;
  }
}
