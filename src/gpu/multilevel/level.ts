import { type Band, bandsOf } from '../../core/bands.js';
import type { Cells } from '../../core/scattered/frame.js';
import { coarserCells } from '../../core/scattered/multilevel/levels.js';
import { part, type Span } from '../buffers.js';
import type { Kernel, Params } from '../kernel.js';
import type { GpuScope } from '../scope.js';
import { COARSEN, MOMENT_BYTES } from './kernels.js';

/** Whole rows of a level, in buffers that a kernel can bind. shaders/multilevel/level.wgsl has the layout. */
interface Tile extends Band {
  readonly ranks: Span;
  readonly moments: Span;
}

/** What a kernel needs to read rows of a level. */
export interface LevelView {
  readonly buffers: Record<string, Span>;
  readonly uniforms: Record<string, Params>;
}

/** The cells in one submission: far from any watchdog, even on a software adapter. */
export const CELLS_PER_SUBMISSION: number = 2 ** 17;

/** The moments of one level on the device. Only the cells flagged in `stored` take memory. */
export class DeviceLevel {
  readonly cells: Cells;
  /** The most rows that a view may have. */
  readonly tileRows: number;
  readonly #gpu: GpuScope;
  readonly #ranks: Uint32Array;
  readonly #tiles: readonly Tile[];

  constructor(gpu: GpuScope, cells: Cells, stored: (cell: number) => boolean) {
    const ranks = new Uint32Array(cells[0] * cells[1] + 1);
    for (let cell = 0; cell + 1 < ranks.length; cell++)
      ranks[cell + 1] = ranks[cell] + (stored(cell) ? 1 : 0);
    this.cells = cells;
    this.tileRows = Math.floor(gpu.limits.bindingBytes / (MOMENT_BYTES * cells[0]));
    this.#gpu = gpu;
    this.#ranks = ranks;
    this.#tiles = bandsOf(cells[1], this.tileRows).map((band) => this.#allocate(band));
  }

  /** Runs `kernel` once for each cell, `rowsAtOnce` rows at a time. `run` adds the kernel's other inputs. */
  async write(
    kernel: Kernel,
    rowsAtOnce: number,
    inputs: (rows: Band, dispatch: (view: LevelView) => void) => void,
  ): Promise<void> {
    const width = this.cells[0];
    for (const { from: firstRow, to: endRow, ranks, moments } of this.#tiles) {
      for (const { from, to } of bandsOf(
        endRow - firstRow,
        Math.min(rowsAtOnce, CELLS_PER_SUBMISSION / width),
      )) {
        const tile = { width, firstRow, firstCell: from * width, count: (to - from) * width };
        inputs({ from: firstRow + from, to: firstRow + to }, ({ buffers, uniforms }) => {
          const all = { ...buffers, tileRanks: ranks, tileMoments: moments };
          this.#gpu.dispatch(kernel, tile.count, all, {}, { ...uniforms, tile });
        });
        if (tile.count > CELLS_PER_SUBMISSION / 2) await this.#gpu.pace();
      }
    }
  }

  /** Shows `use` a view that holds `rows`. Rows from several tiles are copied together for it. */
  read(rows: Band, use: (view: LevelView) => void): void {
    const whole = this.#tiles.find(({ from, to }) => from <= rows.from && rows.to <= to);
    const { from, to, ranks, moments } = whole ?? this.#gather(rows);
    use({
      buffers: { ranks, moments },
      uniforms: { level: { width: this.cells[0], firstRow: from, endRow: to } },
    });
    if (!whole) for (const span of [ranks, moments]) this.#gpu.release(span);
  }

  /** The level above. */
  async coarsened(): Promise<DeviceLevel> {
    const [[nx, ny], cells, ranks] = [this.cells, coarserCells(this.cells), this.#ranks];
    const storesPair = (i: number, j: number): boolean =>
      j < ny && ranks[j * nx + Math.min(i + 2, nx)] > ranks[j * nx + i];
    const coarser = new DeviceLevel(this.#gpu, cells, (cell) => {
      const [i, j] = [2 * (cell % cells[0]), 2 * Math.floor(cell / cells[0])];
      return storesPair(i, j) || storesPair(i, j + 1);
    });
    await coarser.write(COARSEN, this.tileRows / 2, ({ from, to }, dispatch) =>
      this.read({ from: 2 * from, to: Math.min(2 * to, ny) }, dispatch),
    );
    return coarser;
  }

  #bytesBefore(row: number): number {
    return MOMENT_BYTES * this.#ranks[row * this.cells[0]];
  }

  #allocate({ from, to }: Band): Tile {
    const ranks = this.#gpu.upload(this.#ranks.subarray(from * this.cells[0], to * this.cells[0] + 1));
    const moments = this.#gpu.zeros(Math.max(this.#bytesBefore(to) - this.#bytesBefore(from), MOMENT_BYTES));
    return { from, to, ranks, moments };
  }

  #gather(rows: Band): Tile {
    const gathered = this.#allocate(rows);
    for (const tile of this.#tiles) {
      const start = this.#bytesBefore(Math.max(rows.from, tile.from));
      const size = this.#bytesBefore(Math.min(rows.to, tile.to)) - start;
      if (size <= 0) continue;
      const source = part(tile.moments, start - this.#bytesBefore(tile.from), size);
      this.#gpu.copy(source, part(gathered.moments, start - this.#bytesBefore(rows.from)));
    }
    return gathered;
  }
}
