import type { BinnedPoints } from './binned-points.js';
import type { LocalPlan } from './plan.js';
import { bitLength, bitsOfX, clampSite, keyOf } from './sites.js';

/** A node is more than half a radius wide, so this many cover a disk. */
const MOST_NODES: number = 25;

/** The points of the few nodes that cover a disk: the quick way to its points, unless they are crowded. */
export class Nearby {
  readonly #plan: LocalPlan;
  readonly #points: BinnedPoints;
  readonly #room: number;
  /** The runs of points, in key order. */
  readonly #firsts: Int32Array = new Int32Array(MOST_NODES);
  readonly #ends: Int32Array = new Int32Array(MOST_NODES);
  #runs: number = 0;

  constructor(plan: LocalPlan, points: BinnedPoints, room: number) {
    this.#plan = plan;
    this.#points = points;
    this.#room = room;
  }

  /** Finds the nodes around the site `(x, y)`. Returns false if there is no room for their points. */
  find(x: number, y: number, radius: number): boolean {
    const { lattice, binLevel } = this.#plan;
    const { starts } = this.#points;
    const side = bitLength(radius) - 1;
    const square = Math.min(side, lattice.bitsX) + Math.min(side, lattice.bitsY);
    const level = Math.max(binLevel, square);
    const bitsX = bitsOfX(lattice, level);
    const bitsY = level - bitsX;
    const left = clampSite(x - radius, lattice.bitsX) >> bitsX;
    const right = clampSite(x + radius, lattice.bitsX) >> bitsX;
    const top = clampSite(y + radius, lattice.bitsY) >> bitsY;
    const firsts = this.#firsts;
    const ends = this.#ends;
    let runs = 0;
    let total = 0;
    for (let j = clampSite(y - radius, lattice.bitsY) >> bitsY; j <= top; j++) {
      for (let i = left; i <= right; i++) {
        const bin = keyOf(lattice, i << bitsX, j << bitsY) >> binLevel;
        const first = starts[bin];
        const end = starts[bin + (1 << (level - binLevel))];
        total += end - first;
        let at = runs++;
        for (; at > 0 && firsts[at - 1] > first; at--) {
          firsts[at] = firsts[at - 1];
          ends[at] = ends[at - 1];
        }
        firsts[at] = first;
        ends[at] = end;
      }
    }
    this.#runs = runs;
    return total <= this.#room;
  }

  /** Lists the points that were found within `radius`, which is under 2¹⁵, and returns their number. */
  sift(x: number, y: number, radius: number, out: Int32Array): number {
    const { sites } = this.#points;
    const limit = radius * radius;
    let count = 0;
    for (let run = 0; run < this.#runs; run++) {
      for (let i = this.#firsts[run], end = this.#ends[run]; i < end; i++) {
        const dx = sites[i << 1] - x;
        const dy = sites[(i << 1) | 1] - y;
        out[count] = i;
        count += +(dx * dx + dy * dy <= limit);
      }
    }
    return count;
  }
}
