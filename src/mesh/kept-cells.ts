import type { Cells, Domain, Frame } from '../core/scattered/frame.js';
import { cellsPerUnit } from '../core/triangular/locate.js';
import type { Mask } from '../core/triangular/mask.js';

/** The cells of a `TriangularSpline` that are near enough to the data. */
export class KeptCells {
  readonly #frame: Frame;
  readonly #cells: Cells;
  readonly #scales: readonly [number, number];
  readonly #mask: Mask;

  constructor(frame: Frame, mask: Mask) {
    this.#frame = frame;
    this.#cells = frame.cells;
    this.#scales = cellsPerUnit(frame);
    this.#mask = mask;
  }

  /** The column that holds an x of the domain. */
  columnOf(x: number): number {
    return Math.min((x - this.#frame.domain.x[0]) * this.#scales[0], this.#cells[0] - 1) | 0;
  }

  /** The row that holds a y of the domain. */
  rowOf(y: number): number {
    return Math.min((y - this.#frame.domain.y[0]) * this.#scales[1], this.#cells[1] - 1) | 0;
  }

  has(column: number, row: number): boolean {
    return this.#mask.distances[row * this.#cells[0] + column] <= this.#mask.limit;
  }

  /** Whether a rectangle touches both kept and dropped cells. */
  isMixed({ x, y }: Domain): boolean {
    const [left, right, bottom, top] = [
      this.columnOf(x[0]),
      this.columnOf(x[1]),
      this.rowOf(y[0]),
      this.rowOf(y[1]),
    ];
    const first = this.has(left, bottom);
    for (let row = bottom; row <= top; row++) {
      for (let column = left; column <= right; column++) if (this.has(column, row) !== first) return true;
    }
    return false;
  }
}
