import type { OutsidePolicy } from '../outside.js';
import type { Frame } from '../scattered/frame.js';
import { allocateBatch, BATCH, type BatchKernel } from './batch.js';
import type { FormTable } from './cubic.js';
import { Locator } from './locate.js';
import { CHUNK, jumpsAbout, RowOrder } from './row-order.js';

/** Reading a whole table pays once there is a query for this many cells. */
const CELLS_PER_QUERY: number = 4;

type Queries = Readonly<Record<'x' | 'y', Float64Array>>;

/** Evaluates one spline at lists of points. */
export class PointEvaluator {
  readonly #frame: Frame;
  readonly #table: FormTable | undefined;
  #order: RowOrder | undefined;

  constructor(frame: Frame, table?: FormTable) {
    this.#frame = frame;
    this.#table = table;
  }

  /** Fills `fields`, and returns how many points lay outside the domain. */
  evaluate(kernel: BatchKernel, points: Queries, policy: OutsidePolicy, fields: Float64Array[]): number {
    const frame = this.#frame;
    const locator = new Locator(frame, policy);
    const total = points.x.length;
    const batch = allocateBatch(total);
    const run = ({ x, y }: Queries, start: number, end: number, shift: number): void => {
      for (let from = start; from < end; from += BATCH) {
        const count = Math.min(BATCH, end - from);
        locator.locate(x, y, from, count, batch);
        kernel(batch, count, fields, from + shift);
      }
    };
    // An error must name the first point outside, so that policy keeps the given order.
    const table = policy === 'throw' ? undefined : this.#table;
    const least = (frame.cells[0] * frame.cells[1]) / CELLS_PER_QUERY;
    for (let from = 0; from < total; from += CHUNK) {
      const to = Math.min(total, from + CHUNK);
      if (!(table?.outgrowsCache && to - from >= least && jumpsAbout(points.y.subarray(from, to), frame))) {
        run(points, from, to, 0);
        continue;
      }
      this.#order ??= new RowOrder(frame);
      const order = this.#order;
      order.sort(points.x.subarray(from, to), points.y.subarray(from, to));
      for (let band = 0, start = 0; start < to - from; start = order.ends[band++]) {
        if (order.ends[band] > start)
          table.readRows(band * order.rowsPerBand, (band + 1) * order.rowsPerBand);
        run(order, start, order.ends[band], from);
      }
      for (const field of fields) order.restore(field.subarray(from, to));
    }
    return locator.outside;
  }
}
