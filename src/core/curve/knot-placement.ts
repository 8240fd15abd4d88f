// Knots go where the fit is worst, always on a data site (P. Dierckx, Curve and Surface Fitting with
// Splines, 1993, section 5.2). A knot set is kept as the numbers of its sites, both ends included.

import { clampedKnots, periodicKnots } from './knots.js';
import { type CubicSystem, observe, squaredResiduals } from './least-squares.js';
import type { Samples } from './samples.js';

/** A knot set with its least-squares problem. */
export interface Stage {
  readonly sites: Int32Array;
  readonly knots: Float64Array;
  readonly system: CubicSystem;
}

/** The sites from one knot to the next, and their share of the sum of squares. */
interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly share: number;
}

/** The stage with no interior knots, whose spline is one cubic, or a constant if it is periodic. */
export function polynomialStage(samples: Samples): Stage {
  return stageAt(samples, Int32Array.of(0, samples.x.length - 1));
}

/** The number of knots with which a spline passes through every sample. */
export function enoughKnots({ x, periodic }: Samples): number {
  return periodic ? x.length + 6 : Math.max(x.length + 4, 8);
}

/** The stage with knots at the increasing `sites`. */
export function stageAt(samples: Samples, sites: Int32Array): Stage {
  const last = samples.x.length - 1;
  // With as many B-splines as sites, only the not-a-knot choice is well conditioned.
  const full = !samples.periodic && sites.length === last - 1;
  const chosen = full ? sites.map((_, i) => (i === 0 ? 0 : i === last - 2 ? last : i + 1)) : sites;
  const breaks = new Float64Array(chosen.length).map((_, i) => samples.x[chosen[i]]);
  const knots = samples.periodic ? periodicKnots(breaks) : clampedKnots(breaks, breaks.subarray(1, -1));
  return { sites: chosen, knots, system: observe(samples, knots) };
}

/** The next stage: `count` more knots, each at the middle site of the stretch with the largest share. */
export function addKnots(samples: Samples, stage: Stage, count: number): Stage {
  const squares = squaredResiduals(samples, stage.system.solve());
  const queue = new WorstFirst();
  for (let i = 1; i < stage.sites.length; i++)
    queue.push(measure(squares, stage.sites[i - 1], stage.sites[i]));

  const sites = new Int32Array(stage.sites.length + count);
  sites.set(stage.sites);
  for (let i = stage.sites.length; i < sites.length; i++) {
    const { from, to, share } = queue.pop();
    const inside = to - from - 1;
    const middle = from + (inside >> 1) + 1;
    sites[i] = middle;
    // Until the next fit, each half is taken to err in proportion to the sites inside it.
    queue.push({ from, to: middle, share: (share * (middle - from - 1)) / inside });
    queue.push({ from: middle, to, share: (share * (to - middle - 1)) / inside });
  }
  return stageAt(samples, sites.sort());
}

/** A site on an interior knot gives half of its square to each side. */
function measure(squares: Float64Array, from: number, to: number): Stretch {
  let share = from === 0 ? squares[from] : squares[from] / 2;
  for (let i = from + 1; i < to; i++) share += squares[i];
  return { from, to, share: share + (to === squares.length - 1 ? squares[to] : squares[to] / 2) };
}

/** A binary heap of the stretches that have room for a knot. Of equal shares, the leftmost comes first. */
class WorstFirst {
  readonly #heap: Stretch[] = [];

  push(stretch: Stretch): void {
    if (stretch.to - stretch.from < 2) return;
    const heap = this.#heap;
    let at = heap.length;
    for (; at > 0 && isWorse(stretch, heap[(at - 1) >> 1]); at = (at - 1) >> 1)
      heap[at] = heap[(at - 1) >> 1];
    heap[at] = stretch;
  }

  pop(): Stretch {
    const heap = this.#heap;
    const worst = heap[0];
    const moved = heap[heap.length - 1];
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && isWorse(heap[child + 1], heap[child])) child++;
      if (!isWorse(heap[child], moved)) break;
      heap[at] = heap[child];
    }
    heap[at] = moved;
    heap.pop();
    return worst;
  }
}

function isWorse(a: Stretch, b: Stretch): boolean {
  return a.share > b.share || (a.share === b.share && a.from < b.from);
}
