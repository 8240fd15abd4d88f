// Keeps a C¹ spline within limits on z. A piece lies in the convex hull of its Bernstein coefficients, and those of
// a cell are all means of the ones that its nodes give directly (see nodes.ts): f, f ± p, f ± q, and an edge's mean
// plus or minus its tilt. So it is enough to clamp those, and any nodes make a C¹ spline.
import type { Interval } from '../options.js';
import type { Cells } from '../scattered/frame.js';
import type { Steps } from '../steps.js';
import { nodeRowLength } from './nodes.js';

/** What evaluation can lose: a share of the surface's range on a GPU, and of the height itself in float64. */
const FLOAT32_ERROR: number = 2 ** -20;
const FLOAT64_ERROR: number = 2 ** -48;
/** The share of the range that may be given up, so that a height still obeys once it is rounded to float32. */
const MOST_FOR_STORAGE: number = 2 ** -12;
/** The nodes between two pauses. */
const SLICE: number = 2 ** 17;

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

/** `limits`, drawn in by as much as rounding can add to a surface whose heights were within `reach`. */
export function drawnIn([min, max]: Interval, reach: Interval): Interval {
  const range = clamp(reach[1], min, max) - clamp(reach[0], min, max);
  const inset = (limit: number): number => {
    if (!Number.isFinite(limit)) return 0;
    const size = Math.abs(limit);
    const storage = Math.fround(limit) === limit ? 0 : Math.min(2 ** -23 * size, MOST_FOR_STORAGE * range);
    return Math.min(FLOAT32_ERROR * range + FLOAT64_ERROR * size + storage, (max - min) / 2);
  };
  return Object.freeze([min + inset(min), max - inset(max)] as const);
}

/** Clamps the nodes of a whole dense spline in place, so that not even rounding takes it beyond `limits`. */
export function* keepWithin(nodes: Float64Array, cells: Cells, limits: Interval): Steps<void> {
  let [lowest, highest] = [Infinity, -Infinity];
  for (let at = 0; at < nodes.length; at += 5) {
    const step = Math.max(Math.abs(nodes[at + 1]), Math.abs(nodes[at + 2]));
    lowest = Math.min(lowest, nodes[at] - step);
    highest = Math.max(highest, nodes[at] + step);
    if (at % SLICE === 0) yield { stage: 'limit', fraction: 0 };
  }
  yield* clampNodes(nodes, cells, drawnIn(limits, [lowest, highest]));
}

/** Clamps nodes in place. A number depends only on its own vertex or edge, so windows that overlap agree. */
export function* clampNodes(nodes: Float64Array, cells: Cells, [min, max]: Interval): Steps<void> {
  const [[nx, ny], rowLength] = [cells, nodeRowLength(cells, 1)];
  const withinRoom = (step: number, height: number): number => {
    const room = Math.max(Math.min(height - min, max - height), 0);
    return clamp(step, -room, room);
  };
  /** The mean of the two inner coefficients of an edge, whose steps are at `k` in a node. */
  const meanOf = (from: number, to: number, k: number): number =>
    (nodes[from] + nodes[from + k]) / 2 + (nodes[to] - nodes[to + k]) / 2;
  // Backwards, since a tilt needs the vertex at the far end of its edge.
  for (let j = ny; j >= 0; j--) {
    for (let i = nx, at = j * rowLength + 5 * nx; i >= 0; i--, at -= 5) {
      nodes[at] = clamp(nodes[at], min, max);
      nodes[at + 1] = withinRoom(nodes[at + 1], nodes[at]);
      nodes[at + 2] = withinRoom(nodes[at + 2], nodes[at]);
      if (i < nx) nodes[at + 3] = withinRoom(nodes[at + 3], meanOf(at, at + 5, 1));
      if (j < ny) nodes[at + 4] = withinRoom(nodes[at + 4], meanOf(at, at + rowLength, 2));
    }
    if (j % Math.ceil(SLICE / nx) === 0) yield { stage: 'limit', fraction: 0 };
  }
}
