// The file of a tiled spline, as docs/spline-format.md defines it. All numbers are little-endian.
//
//   | head: frame, then each level's list of tiles, CRC-32 | tiles of the coarsest level | ... | of the finest |
//
//   tile:  | patch | zeros up to a multiple of 8 | its number in the file | CRC-32 |
//
// A tile's length follows from its cells, so the head says where every tile is before any is written.
import { SplineError } from '../../core/errors.js';
import { type Interval, integerIn } from '../../core/options.js';
import { type Cells, checkDomain, type Frame } from '../../core/scattered/frame.js';
import { SIGNATURE, TILED_VERSION } from '../../core/serial/container.js';
import { crc32 } from '../../core/serial/crc32.js';
import { cellsAtLevel, cellsOf, levelCount, tileBlock } from '../../core/tiled/block.js';
import { CellSet } from '../../core/tiled/cell-set.js';
import { patchLength } from '../../core/tiled/patch.js';
import type { LevelIndex } from '../../core/tiled/tiles.js';
import { type Bytes, viewOf } from '../bytes.js';

/** What the head of a file says. */
export interface Head extends Frame {
  /** Finest first. */
  readonly index: readonly LevelIndex[];
  readonly limits?: Interval;
}

/** Where one level's tiles are. */
export interface LevelPlaces {
  /** The number in the file of its first tile. */
  readonly first: number;
  /** Where each starts, and where the last one ends. */
  readonly offsets: Float64Array;
}

const AT = { version: 8, levels: 12, headLength: 16, frame: 24, limits: 72, index: 88 } as const;
/** The bytes that say what a file is, and how long its head. */
export const PREFIX: number = AT.frame;
const [CHECKSUM, TILE_TRAILER]: readonly number[] = [4, 8];
const MAX_CELLS_PER_SIDE: number = 2 ** 30;
const MAX_TILE_SIDE: number = 2 ** 12;

/** The version of a file that starts with `prefix`, if it is a saved spline. */
export function versionOf(prefix: Uint8Array): number | undefined {
  const isSpline = prefix.length >= AT.levels && SIGNATURE.every((byte, i) => prefix[i] === byte);
  return isSpline ? viewOf(prefix).getUint32(AT.version, true) : undefined;
}

export function headLengthOf(prefix: Uint8Array): number {
  return Number(viewOf(prefix).getBigUint64(AT.headLength, true));
}

export function encodeHead({ domain, cells, index, limits = [-Infinity, Infinity] }: Head): Bytes {
  const words = index.flatMap(({ side, tiles }) => [Uint32Array.of(side, tiles.length / 2), tiles]);
  const bytes = new Uint8Array(words.reduce((sum, list) => sum + list.byteLength, AT.index + 8));
  const view = viewOf(bytes);
  bytes.set(SIGNATURE);
  view.setUint32(AT.version, TILED_VERSION, true);
  view.setUint32(AT.levels, index.length, true);
  view.setBigUint64(AT.headLength, BigInt(bytes.length), true);
  for (const [i, value] of [...cells, ...domain.x, ...domain.y, ...limits].entries()) {
    view.setFloat64(AT.frame + 8 * i, value, true);
  }
  let at = AT.index;
  for (const list of words) for (let i = 0; i < list.length; i++, at += 4) view.setUint32(at, list[i], true);
  return sealed(bytes);
}

/** Reads a whole head. It throws a `SplineError` that says what is wrong with it. */
export function decodeHead(bytes: Uint8Array): Head {
  if (bytes.length < AT.index + 8 || bytes.length % 8 !== 0 || !isIntact(bytes)) throw wrong('its checksum');
  const view = viewOf(bytes);
  const [nx, ny, left, right, bottom, top] = [0, 1, 2, 3, 4, 5].map((i) =>
    view.getFloat64(AT.frame + 8 * i, true),
  );
  const domain = checkDomain({ x: [left, right], y: [bottom, top] });
  const cells = Object.freeze([
    integerIn('nx', nx, 1, MAX_CELLS_PER_SIDE),
    integerIn('ny', ny, 1, MAX_CELLS_PER_SIDE),
  ] as const);
  if (view.getUint32(AT.levels, true) !== levelCount(cells)) throw wrong('its number of levels');
  const [min, max] = [0, 8].map((offset) => view.getFloat64(AT.limits + offset, true));
  if (!(min <= max && min < Infinity && max > -Infinity)) throw wrong('its range of heights');
  const limits = min > -Infinity || max < Infinity ? ([min, max] as const) : undefined;
  let at: number = AT.index;
  const take = (count: number): Int32Array => {
    if (at + 4 * count > bytes.length - 8) throw wrong('its number of tiles');
    at += 4 * count;
    return Int32Array.from({ length: count }, (_, i) => view.getInt32(at - 4 * (count - i), true));
  };
  const index = Array.from({ length: levelCount(cells) }, (_, level) => {
    const [side, count] = take(2);
    integerIn('the side of a tile', side, 1, MAX_TILE_SIDE);
    return checkLevel({ side, tiles: take(2 * (count >>> 0)) }, cellsAtLevel(cells, level));
  });
  return { domain, cells, index, limits };
}

function checkLevel(level: LevelIndex, [nx, ny]: Cells): LevelIndex {
  const { side, tiles } = level;
  const seen = new CellSet(tiles.length / 2);
  for (let k = 0; k < tiles.length; k += 2) {
    const [column, row] = [tiles[k], tiles[k + 1]];
    const inside = column >= 0 && row >= 0 && column * side < nx && row * side < ny;
    if (!inside || seen.add(column, row) !== k / 2) throw wrong(`its tile (${column}, ${row})`);
  }
  if (nx * ny === 1 && seen.size === 0) throw wrong('its coarsest level');
  return level;
}

function wrong(what: string): SplineError {
  return new SplineError('corrupt-file', `${what} is wrong`);
}

/** The cells of a level's tile, by its place in the level's list. */
export function tileCells({ cells, index }: Head, level: number, tile: number): Cells {
  const { side, tiles } = index[level];
  return cellsOf(tileBlock(cellsAtLevel(cells, level), side, tiles[2 * tile], tiles[2 * tile + 1]));
}

/** Where the tiles of each level are, finest first. */
export function placesOf(head: Head, headLength: number): LevelPlaces[] {
  const places: LevelPlaces[] = [];
  for (let level = head.index.length - 1, first = 0, end = headLength; level >= 0; level--) {
    const count = head.index[level].tiles.length / 2;
    const offsets = new Float64Array(count + 1).fill(end);
    for (let tile = 0; tile < count; tile++) {
      end += recordLength(patchLength(tileCells(head, level, tile)));
      offsets[tile + 1] = end;
    }
    places[level] = { first, offsets };
    first += count;
  }
  return places;
}

function recordLength(patchBytes: number): number {
  return 8 * Math.ceil(patchBytes / 8) + TILE_TRAILER;
}

/** The record of the tile with this `number` in the file. */
export function encodeTile(patch: Uint8Array, number: number): Bytes {
  const record = new Uint8Array(recordLength(patch.length));
  record.set(patch);
  viewOf(record).setUint32(record.length - TILE_TRAILER, number, true);
  return sealed(record);
}

/** Whether a record is undamaged, and is that of the tile with this `number`. */
export function isTile(record: Uint8Array, number: number): boolean {
  return viewOf(record).getUint32(record.length - TILE_TRAILER, true) === number && isIntact(record);
}

function sealed(bytes: Bytes): Bytes {
  viewOf(bytes).setUint32(bytes.length - CHECKSUM, crc32(bytes.subarray(0, -CHECKSUM)), true);
  return bytes;
}

function isIntact(bytes: Uint8Array): boolean {
  return viewOf(bytes).getUint32(bytes.length - CHECKSUM, true) === crc32(bytes.subarray(0, -CHECKSUM));
}
