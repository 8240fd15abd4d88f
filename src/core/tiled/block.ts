import type { Cells } from '../scattered/frame.js';

/** A rectangle of cells: the columns `[left, right)` of the rows `[bottom, top)`. */
export interface Block {
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
}

export function cellsOf({ left, bottom, right, top }: Block): Cells {
  return [right - left, top - bottom];
}

export function areaOf({ left, bottom, right, top }: Block): number {
  return (right - left) * (top - bottom);
}

/** The block with `border` more cells on each side. */
export function padded({ left, bottom, right, top }: Block, border: number): Block {
  return { left: left - border, bottom: bottom - border, right: right + border, top: top + border };
}

/** The cells that cover `block`, `levels` levels higher. */
export function coarserBlock({ left, bottom, right, top }: Block, levels: number = 1): Block {
  const end = (edge: number): number => ((edge - 1) >> levels) + 1;
  return { left: left >> levels, bottom: bottom >> levels, right: end(right), top: end(top) };
}

/** The cells of one tile, where a mesh of `cells` is cut into tiles of `side` × `side` from its bottom left. */
export function tileBlock([nx, ny]: Cells, side: number, column: number, row: number): Block {
  const [left, bottom] = [column * side, row * side];
  return { left, bottom, right: Math.min(left + side, nx), top: Math.min(bottom + side, ny) };
}

/** The cells of a mesh `level` levels above one of `cells`. Each level merges 2 × 2, from the bottom left. */
export function cellsAtLevel([nx, ny]: Cells, level: number): Cells {
  return [Math.ceil(nx / 2 ** level), Math.ceil(ny / 2 ** level)];
}

/** The number of levels from `cells` up to a single cell. */
export function levelCount([nx, ny]: Cells): number {
  return 33 - Math.clz32(Math.max(nx, ny) - 1);
}
