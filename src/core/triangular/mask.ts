import { invalidOption } from '../options.js';
import type { Frame } from '../scattered/frame.js';
import { allocateBatch, BATCH, type Batch } from './batch.js';
import { cellAspect, Locator } from './locate.js';

/** Which queries `maxDistance` keeps. Lengths are float32 cell widths, so that both backends decide alike. */
export interface Mask {
  /** For every cell, the distance to the data. */
  readonly distances: Float32Array;
  readonly limit: number;
}

/** A little over a half, so that rounding cannot put a query on the edge of its cell beyond it. */
export const HALF_CELL: number = 0.5 + 2 ** -16;

/** Checks the `maxDistance` option, and fills in its default. */
export function checkMaxDistance(maxDistance: unknown = Infinity): number {
  if (typeof maxDistance === 'number' && maxDistance >= 0) return maxDistance;
  throw invalidOption('maxDistance', 'a number of at least 0', maxDistance);
}

/** Takes the value from the queries of a batch that are too far from the data. */
export function applyMask(
  { distances, limit }: Mask,
  frame: Frame,
  { node, u, v }: Batch,
  count: number,
): void {
  const aspect = cellAspect(frame);
  const nodesPerRow = frame.cells[0] + 1;
  for (let n = 0; n < count; n++) {
    const distance = distances[node[n] - ((node[n] / nodesPerRow) | 0)];
    // An extrapolated query is farther away than its cell, by its gap to the domain along each axis.
    const gapX = Math.max(Math.abs(u[n] - 0.5) - HALF_CELL, 0);
    const gapY = Math.max(Math.abs(v[n] - 0.5) - HALF_CELL, 0) * aspect;
    if (gapX * gapX + gapY * gapY > (limit - distance) * (limit + distance)) u[n] = NaN;
  }
}

/** Clears `kept[places[i]]` for each point that is too far from the data. */
export function dropFarPoints(
  mask: Mask,
  frame: Frame,
  { x, y }: Readonly<Record<'x' | 'y', Float64Array>>,
  places: Uint32Array,
  kept: Uint8Array,
): void {
  const locator = new Locator(frame, 'extrapolate');
  const batch = allocateBatch(x.length);
  for (let from = 0; from < x.length; from += BATCH) {
    const count = Math.min(BATCH, x.length - from);
    locator.locate(x, y, from, count, batch);
    applyMask(mask, frame, batch, count);
    for (let n = 0; n < count; n++) if (Number.isNaN(batch.u[n])) kept[places[from + n]] = 0;
  }
}
