import type { PointColumns } from '../points.js';
import type { Outliers } from '../report.js';

/** The most outliers that a report lists. */
const MOST_LISTED: number = 2 ** 21;

/** x, y, z and the misfit. */
const RECORD: number = 4;

/** The worst outliers of a fit, in an order that does not depend on the input's. */
export class OutlierList {
  /** Those that were added, listed or not. */
  count: number = 0;
  readonly #most: number;
  #records: Float64Array = new Float64Array(16 * RECORD);
  #end: number = 0;

  constructor(most: number = MOST_LISTED) {
    this.#most = most;
  }

  /** Adds point `i`. A stray's misfit is infinite. */
  add({ x, y, z }: PointColumns, i: number, misfit: number): void {
    if (this.#end === this.#records.length) {
      const held = this.#end < 2 * RECORD * this.#most ? this.#records : this.#worst();
      this.#records = new Float64Array(2 * held.length);
      this.#records.set(held);
      this.#end = held.length;
    }
    this.#records.set([x[i], y[i], z[i], misfit], this.#end);
    this.#end += RECORD;
    this.count++;
  }

  /** The list, worst first, and the misfit of each of its points. */
  finish(): Pick<Outliers, 'x' | 'y' | 'z'> & { misfits: Float64Array } {
    const records = this.#worst();
    const [x, y, z, misfits] = [0, 1, 2, 3].map((field) =>
      new Float64Array(records.length / RECORD).map((_, k) => records[RECORD * k + field]),
    );
    return { x, y, z, misfits };
  }

  #worst(): Float64Array {
    const all = this.#records;
    const starts = new Int32Array(this.#end / RECORD).map((_, k) => RECORD * k);
    starts.sort(
      (a, b) =>
        Math.abs(all[b + 3]) - Math.abs(all[a + 3]) ||
        all[a] - all[b] ||
        all[a + 1] - all[b + 1] ||
        all[a + 2] - all[b + 2],
    );
    const worst = new Float64Array(RECORD * Math.min(starts.length, this.#most));
    return worst.map((_, at) => all[starts[Math.floor(at / RECORD)] + (at % RECORD)]);
  }
}
