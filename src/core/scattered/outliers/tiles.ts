// The search for blunders in a survey that is too large for one task. It has tiles of its own, which depend only on
// the points. A record is x and y in square cells, z, the point's index and perhaps its weight.
import type { Steps } from '../../steps.js';
import type { Cells, Domain } from '../frame.js';
import type { Evidence } from '../multilevel/evidence.js';
import { cellOf } from '../multilevel/levels.js';
import { ownBlock, type Tier, type TilePlace } from '../multilevel/tiling.js';
import { extentOf, type PointColumns } from '../points.js';
import { findBlunders } from './blunders.js';

/** A tile has some 30,000 evenly spread points, and its margin holds the neighbours of those on its edge. */
const POINTS_PER_CELL: number = 2;
const SIDE: number = 128;
const MARGIN: number = 3;
/** The index of a point that is only there as a neighbour. */
const GUEST: number = -1;

/** Square cells over a box. */
export interface Lattice {
  readonly left: number;
  readonly bottom: number;
  readonly perUnit: number;
  readonly tier: Tier;
}

/** Some of a tile's records. */
export interface TilePart {
  readonly evidence: Evidence;
  readonly place: TilePlace;
}

/** The cells for `count` points in a box, unless that is a single position. */
export function latticeOver({ x, y }: Domain, count: number): Lattice | undefined {
  const [width, height, wanted] = [x[1] - x[0], y[1] - y[0], count / POINTS_PER_CELL];
  const perUnit = Math.min(Math.sqrt(wanted / width) / Math.sqrt(height), wanted / Math.max(width, height));
  if (!(perUnit > 0 && perUnit < Infinity)) return undefined;
  const cells: Cells = [Math.floor(width * perUnit) + 1, Math.floor(height * perUnit) + 1];
  const tier = { level: 0, cells, depth: 1, side: SIDE, border: 1, margin: MARGIN, isTop: false } as const;
  return { left: x[0], bottom: y[0], perUnit, tier };
}

/** Points as records, the first of which has the index `first`. */
export function recordsOf({ x, y, z, weights }: PointColumns, first: number, stride: number): Evidence {
  const records = new Float64Array(stride * x.length);
  for (let k = 0, at = 0; k < x.length; k++, at += stride) {
    records[at] = x[k];
    records[at + 1] = y[k];
    records[at + 2] = z[k];
    records[at + 3] = first + k;
    if (stride > 4) records[at + 4] = weights ? weights[k] : 1;
  }
  return { records, stride };
}

/** Measures records in the cells of a lattice, in place. */
export function placeOn({ left, bottom, perUnit }: Lattice, evidence: Evidence): Evidence {
  const { records, stride } = evidence;
  for (let at = 0; at < records.length; at += stride) {
    records[at] = (records[at] - left) * perUnit;
    records[at + 1] = (records[at + 1] - bottom) * perUnit;
  }
  return evidence;
}

/** Marks the records in a tile's margin as guests, in place. */
export function markGuests({ evidence, place }: TilePart): Evidence {
  const [{ records, stride }, { left, bottom, right, top }] = [evidence, ownBlock(place)];
  const [nx, ny] = place.tier.cells;
  for (let at = 0; at < records.length; at += stride) {
    const i = cellOf(records[at], nx);
    const j = cellOf(records[at + 1], ny);
    if (i < left || i >= right || j < bottom || j >= top) records[at + 3] = GUEST;
  }
  return evidence;
}

function columnOf({ records, stride }: Evidence, field: number): Float64Array {
  const column = new Float64Array(records.length / stride);
  for (let k = 0; k < column.length; k++) column[k] = records[stride * k + field];
  return column;
}

/** The box of some records, and whether the tile must judge any of them. */
export function boxOf(part: TilePart): Domain & { hasOwn: boolean } {
  const [x, y, indices] = [0, 1, 3].map((field) => extentOf(columnOf(markGuests(part), field)));
  return { x, y, hasOwn: indices[1] !== GUEST };
}

/** The index and the misfit of each of the tile's own blunders. */
export function* blundersIn(part: TilePart): Steps<{ pairs: Float64Array }> {
  const evidence = markGuests(part);
  const [x, y, z] = [0, 1, 2].map((field) => columnOf(evidence, field));
  const weights = evidence.stride > 4 ? columnOf(evidence, 4) : undefined;
  const { indices, misfits } = yield* findBlunders({ x, y, z, weights });
  const pairs = Array.from(indices, (i, k) => [evidence.records[evidence.stride * i + 3], misfits[k]]);
  return { pairs: new Float64Array(pairs.filter(([index]) => index !== GUEST).flat()) };
}
