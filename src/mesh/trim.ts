import type { Region } from '../core/mask/region.js';
import type { Domain } from '../core/scattered/frame.js';
import type { KeptCells } from './kept-cells.js';

/** What `maxDistance` and `mask` together leave of a surface. */
export class Trim {
  readonly cells: KeptCells | undefined;
  readonly region: Region | undefined;

  private constructor(cells: KeptCells | undefined, region: Region | undefined) {
    this.cells = cells;
    this.region = region;
  }

  /** There is none if they leave everything. */
  static of(cells: KeptCells | undefined, region: Region | undefined): Trim | undefined {
    return cells || region ? new Trim(cells, region) : undefined;
  }

  keeps(x: number, y: number): boolean {
    const { cells, region } = this;
    return (!cells || cells.has(cells.columnOf(x), cells.rowOf(y))) && (!region || region.contains(x, y));
  }

  /** The same for the nodes of a grid: a function that sets `kept[i]` to 1 or 0 for `(xs[i], y)`. */
  rowTester(xs: Float64Array): (y: number, kept: Uint8Array) => void {
    const { cells } = this;
    const inRegion = this.region?.rowTester(xs);
    const columns = Int32Array.from(xs, (x) => cells?.columnOf(x) ?? 0);
    return (y, kept) => {
      if (inRegion) inRegion(y, kept);
      else kept.fill(1);
      if (!cells) return;
      for (let i = 0, row = cells.rowOf(y); i < xs.length; i++) kept[i] &= +cells.has(columns[i], row);
    };
  }

  /** Whether a rectangle may have both kept and dropped parts. */
  isMixed(box: Domain): boolean {
    const overlap = this.region?.overlap(box) ?? 'inside';
    return overlap === 'mixed' || (overlap === 'inside' && this.cells?.isMixed(box) === true);
  }
}
