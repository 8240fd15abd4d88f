import type { Steps } from '../core/steps.js';
import type { KeptCells } from './kept-cells.js';
import { progressOf } from './plan.js';

/** The triangles of a uniform mesh that a mask keeps, as runs of consecutive ones. */
export class Runs {
  /** The number of triangles kept. */
  total: number = 0;
  /** For each run, how many triangles are kept before it and how many are dropped before it. */
  readonly #pairs: number[] = [];

  static all(count: number): Runs {
    const runs = new Runs();
    runs.add(0, count);
    return runs;
  }

  /** Keeps the triangles `from` to `to` of the full grid, which come after all those kept so far. */
  add(from: number, to: number): void {
    const dropped = from - this.total;
    if (dropped !== this.#pairs.at(-1)) this.#pairs.push(this.total, dropped);
    this.total += to - from;
  }

  /** The pairs of the runs that hold the kept triangles `from` to `to`. */
  between(from: number, to: number): Uint32Array {
    return new Uint32Array(this.#pairs.slice(2 * this.#runOf(from), 2 * this.#runOf(to - 1) + 2));
  }

  #runOf(kept: number): number {
    let low = 0;
    for (let high = this.#pairs.length / 2; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (this.#pairs[2 * middle] <= kept) low = middle;
      else high = middle;
    }
    return low;
  }
}

/** The triangles between the grid lines `x` and `y` whose three vertices lie in kept cells. */
export function* keptRuns(kept: KeptCells, x: Float64Array, y: Float64Array): Steps<Runs> {
  const columns = Int32Array.from(x, (at) => kept.columnOf(at));
  const rows = Int32Array.from(y, (at) => kept.rowOf(at));
  const runs = new Runs();
  let ends: number[] = [];
  for (let j = 0; j + 1 < rows.length; j++) {
    if (j % 16 === 0) yield progressOf(j / rows.length);
    const repeats = j > 0 && rows[j - 1] === rows[j + 1];
    if (!repeats) ends = runsOfStrip(kept, columns, rows[j], rows[j + 1]);
    const first = 2 * (columns.length - 1) * j;
    for (let at = 0; at < ends.length; at += 2) runs.add(first + ends[at], first + ends[at + 1]);
  }
  return runs;
}

/** Where runs start and end in one row of quads. Zigzagging along it, triangle t has the vertices t to t + 2. */
function runsOfStrip(kept: KeptCells, columns: Int32Array, below: number, above: number): number[] {
  const ends: number[] = [];
  const count = 2 * columns.length;
  for (let vertex = 0, start = 0; vertex <= count; vertex++) {
    if (vertex < count && kept.has(columns[vertex >> 1], vertex & 1 ? above : below)) continue;
    if (vertex - 2 > start) ends.push(start, vertex - 2);
    start = vertex + 1;
  }
  return ends;
}
