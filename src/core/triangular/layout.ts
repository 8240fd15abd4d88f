import { bernsteinCount } from '../bezier/bernstein.js';
import type { Cells } from '../scattered/frame.js';
import { type Side, type Smoothness, WEST } from './mesh.js';

/**
 * The local polynomials that a spline is extended from.
 *
 * - `'triangles'`: Bernstein coefficients on the west triangle of every black cell.
 * - `'all-triangles'`: the same on every triangle; the eight splines that they define are averaged.
 * - `'cubics'`: one cubic for all four triangles of a cell, as `CUBIC_POWERS` of `u, v ∈ [−½, ½]`; averaged.
 */
export type LocalFits = 'triangles' | 'all-triangles' | 'cubics';

/** What decides the stencil. */
export interface ExtensionKind {
  readonly smoothness: Smoothness;
  readonly supersmooth: boolean;
  readonly fits: LocalFits;
}

/** Everything about an extension but the numbers. */
export interface ExtensionPlan extends ExtensionKind {
  readonly cells: Cells;
}

/** How the local fits are stored: row by row of cells, from the bottom left of the border. */
export interface FitLayout {
  /** The cells beyond each side of the domain. */
  readonly border: number;
  readonly rows: number;
  readonly fitsPerRow: number;
  /** The numbers in one fit. */
  readonly fitLength: number;
  /** The numbers in one row. */
  readonly rowLength: number;
}

/** The powers of u and v in a cell's cubic. */
// biome-ignore format: one degree a line
export const CUBIC_POWERS: readonly (readonly [number, number])[] = [
  [0, 0],
  [1, 0], [0, 1],
  [2, 0], [1, 1], [0, 2],
  [3, 0], [2, 1], [1, 2], [0, 3],
];

export function fitLayout({ cells: [nx, ny], smoothness, fits }: ExtensionPlan): FitLayout {
  const border = smoothness;
  const fitsPerRow = fitSlot(fits, nx + 2 * border - 1, WEST) + 1;
  const fitLength = bernsteinCount(fits === 'cubics' ? 3 : 3 * smoothness);
  return { border, rows: ny + 2 * border, fitsPerRow, fitLength, rowLength: fitsPerRow * fitLength };
}

/** The place in its row of the fit for a triangle. Columns count from the left of the border. */
export function fitSlot(fits: LocalFits, column: number, side: Side): number {
  if (fits === 'cubics') return column;
  return fits === 'triangles' ? column >> 1 : 4 * column + side;
}

/** The triangle that a slot holds. A row of `'triangles'` may end in one past the border, which is not read. */
export function fittedTriangle(
  { smoothness: border, fits }: ExtensionKind,
  row: number,
  slot: number,
): { i: number; j: number; side: Side } {
  if (fits === 'triangles') return { i: 2 * slot + (row & 1) - border, j: row - border, side: WEST };
  return { i: (slot >> 2) - border, j: row - border, side: (slot & 3) as Side };
}
