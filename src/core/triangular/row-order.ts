// Queries in random order spend most of their time waiting for a table that outgrows the cache. Sorted into
// bands of rows, they let it be read once, from start to end.
import type { Frame } from '../scattered/frame.js';
import { cellsPerUnit } from './locate.js';

/** The most queries sorted at a time. */
export const CHUNK: number = 2 ** 17;

/** Few enough for the sort to write them all at once, and enough for each to fit the cache. */
const BANDS: number = 64;

/** The neighbouring pairs of queries that decide whether they are in order already. */
const PROBES: number = 16;

/** Sorts one chunk of queries after another, and puts their results back in the given order. */
export class RowOrder {
  /** The sorted queries. Band `b` ends at `ends[b]`. */
  readonly x: Float64Array = new Float64Array(CHUNK);
  readonly y: Float64Array = new Float64Array(CHUNK);
  readonly ends: Int32Array = new Int32Array(BANDS + 1);
  readonly rowsPerBand: number;
  /** Where each query went. */
  readonly #places: Int32Array = new Int32Array(CHUNK);
  readonly #bottom: number;
  readonly #bandsPerUnit: number;

  constructor(frame: Frame) {
    this.rowsPerBand = Math.ceil(frame.cells[1] / BANDS);
    this.#bottom = frame.domain.y[0];
    this.#bandsPerUnit = cellsPerUnit(frame)[1] / this.rowsPerBand;
  }

  sort(x: Float64Array, y: Float64Array): void {
    const { ends } = this;
    countBands(y, this.#bottom, this.#bandsPerUnit, this.#places, ends.fill(0));
    for (let band = 0; band < BANDS; band++) ends[band + 1] += ends[band];
    distribute(x, y, this.#places, ends, this.x, this.y);
  }

  /** Puts the results of the sorted queries in the given order. This uses up `x`. */
  restore(results: Float64Array): void {
    const { x: sorted } = this;
    const places = this.#places;
    sorted.set(results);
    for (let k = 0; k < results.length; k++) results[k] = sorted[places[k]];
  }
}

/** Whether queries mostly lie many rows from the one before. */
export function jumpsAbout(y: Float64Array, { domain }: Frame): boolean {
  const far = (domain.y[1] - domain.y[0]) / BANDS;
  let jumps = 0;
  for (let probe = 0; probe < PROBES; probe++) {
    const k = Math.floor(((y.length - 1) * probe) / PROBES);
    jumps += Number(Math.abs(y[k + 1] - y[k]) > far);
  }
  return jumps > PROBES / 2;
}

function countBands(
  y: Float64Array,
  bottom: number,
  bandsPerUnit: number,
  bands: Int32Array,
  counts: Int32Array,
): void {
  for (let k = 0; k < y.length; k++) {
    // Any band will do for a query that is NaN or outside.
    const band = ((y[k] - bottom) * bandsPerUnit) & (BANDS - 1);
    bands[k] = band;
    counts[band + 1]++;
  }
}

/** `places` comes in holding each query's band. */
function distribute(
  x: Float64Array,
  y: Float64Array,
  places: Int32Array,
  next: Int32Array,
  sortedX: Float64Array,
  sortedY: Float64Array,
): void {
  for (let k = 0; k < x.length; k++) {
    const place = next[places[k]]++;
    places[k] = place;
    sortedX[place] = x[k];
    sortedY[place] = y[k];
  }
}
