import { SplineError } from '../errors.js';
import type { Cells } from '../scattered/frame.js';
import { type Block, cellsAtLevel, cellsOf, tileBlock } from './block.js';
import { CellSet } from './cell-set.js';
import { type Patch, patchOf } from './patch.js';

/** The tiles that one level has. */
export interface LevelIndex {
  /** The cells along the side of a tile. */
  readonly side: number;
  /** The column and the row of each tile. The top level has its one tile. */
  readonly tiles: Int32Array;
}

/** Where the tiles of a spline are kept. */
export interface TileSource {
  /** The bytes of some tiles of a level, by their places in its index. Each starts at a multiple of 8. */
  read(level: number, tiles: readonly number[]): Promise<Uint8Array[]>;
  close(): Promise<void>;
}

/** A tile that has been read. */
export interface Tile {
  readonly column: number;
  readonly row: number;
  readonly block: Block;
  readonly patch: Patch;
}

/** Holds two rows of 256² tiles across a window of 2048 cells, so that a sweep reads most of them once. */
const CACHE_BYTES: number = 32 * 2 ** 20;

/** Finds tiles by position, and keeps those that were read last. */
export class Tiles {
  readonly #cells: Cells;
  readonly #index: readonly LevelIndex[];
  readonly #sets: readonly CellSet[];
  readonly #cache: Map<string, Tile> = new Map();
  #cachedBytes: number = 0;
  #source: TileSource | undefined;

  constructor(cells: Cells, index: readonly LevelIndex[], source: TileSource) {
    this.#cells = cells;
    this.#index = index;
    this.#source = source;
    this.#sets = index.map(({ tiles }) => {
      const set = new CellSet(tiles.length / 2);
      for (let k = 0; k < tiles.length; k += 2) set.add(tiles[k], tiles[k + 1]);
      return set;
    });
  }

  get source(): TileSource {
    if (!this.#source) throw new SplineError('invalid-argument', 'the tiled spline has been closed');
    return this.#source;
  }

  has(level: number, column: number, row: number): boolean {
    return this.#sets[level].indexOf(column, row) >= 0;
  }

  /** The column and the row of every tile that `block` touches, be it present or not. */
  under(level: number, { left, bottom, right, top }: Block): [column: number, row: number][] {
    const { side } = this.#index[level];
    const [nx, ny] = cellsAtLevel(this.#cells, level);
    const places: [number, number][] = [];
    for (let row = Math.floor(Math.max(bottom, 0) / side); row * side < Math.min(top, ny); row++) {
      for (let column = Math.floor(Math.max(left, 0) / side); column * side < Math.min(right, nx); column++) {
        places.push([column, row]);
      }
    }
    return places;
  }

  /** The tiles that are present under `block`. */
  async read(level: number, block: Block): Promise<Tile[]> {
    const { source } = this;
    const numbers = this.under(level, block)
      .map(([column, row]) => this.#sets[level].indexOf(column, row))
      .filter((number) => number >= 0);
    const tiles = numbers.map((number) => this.#cache.get(`${level} ${number}`));
    const missing = numbers.filter((_, k) => !tiles[k]);
    const read = missing.length > 0 ? await source.read(level, missing) : [];
    let next = 0;
    return numbers.map((number, k) =>
      this.#remember(`${level} ${number}`, tiles[k] ?? this.#tileOf(level, number, read[next++])),
    );
  }

  async close(): Promise<void> {
    const source = this.#source;
    this.#source = undefined;
    this.#cache.clear();
    await source?.close();
  }

  #tileOf(level: number, number: number, bytes: Uint8Array): Tile {
    const { side, tiles } = this.#index[level];
    const [column, row] = tiles.subarray(2 * number);
    const block = tileBlock(cellsAtLevel(this.#cells, level), side, column, row);
    return { column, row, block, patch: patchOf(cellsOf(block), 1, 4, bytes) };
  }

  #remember(key: string, tile: Tile): Tile {
    if (!this.#cache.delete(key)) this.#cachedBytes += tile.patch.bytes.length;
    this.#cache.set(key, tile);
    for (const [oldest, { patch }] of this.#cache) {
      if (this.#cachedBytes <= CACHE_BYTES) break;
      this.#cache.delete(oldest);
      this.#cachedBytes -= patch.bytes.length;
    }
    return tile;
  }
}
