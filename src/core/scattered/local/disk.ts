import type { Side } from '../../triangular/mesh.js';
import type { BinnedPoints } from './binned-points.js';
import { Nearby } from './nearby.js';
import type { LocalPlan } from './plan.js';
import { bitLength, bitsOfX, clampSite, keyOf } from './sites.js';

/** A walk at this level takes every point, even those that share a site. */
const EVERY_POINT: number = -1;

/** A disk's surroundings are searched point by point while they hold at most this many times its share. */
const NEARBY_SHARE: number = 6;

/**
 * Picks the points for one triangle after another. The work for each is set by `minPoints` and `maxPoints`,
 * however crowded or empty its surroundings. shaders/local/disk.wgsl picks the same points.
 */
export class Disk {
  /** The first `count` are the picked points, as indices into the binned points. */
  picked: Int32Array;
  count: number = 0;
  /** The place of the radius in the plan's `radii`. */
  step: number;
  thinned: boolean = false;

  readonly #plan: LocalPlan;
  readonly #points: BinnedPoints;
  readonly #minPoints: number;
  readonly #maxPoints: number;
  readonly #nearby: Nearby;
  #spare: Int32Array;
  #level: number;
  #x: number = 0;
  #y: number = 0;
  /** Distances lose this many bits, so that their squares fit 31 bits. */
  #shift: number = 0;
  #reach: number = 0;

  constructor(plan: LocalPlan, points: BinnedPoints) {
    this.#plan = plan;
    this.#points = points;
    this.#minPoints = plan.options.minPoints;
    this.#maxPoints = Math.min(plan.options.maxPoints, plan.pointCount);
    const room = Math.min(NEARBY_SHARE * Math.max(this.#minPoints, this.#maxPoints), 2 * plan.pointCount);
    this.#nearby = new Nearby(plan, points, room);
    this.picked = new Int32Array(room);
    this.#spare = new Int32Array(room);
    this.step = plan.typicalStep;
    this.#level = plan.typicalLevel;
  }

  /** The radius in cells. */
  get radius(): number {
    const { radii, lattice } = this.#plan;
    return radii[this.step] / (1 << (lattice.fractionBits - lattice.siteShift));
  }

  /** Picks the points around a triangle of the domain's cell `(i, j)`. */
  pick(i: number, j: number, side: Side): void {
    const { lattice, centroids } = this.#plan;
    const siteBits = lattice.fractionBits - lattice.siteShift;
    this.#x = (i << siteBits) + centroids[2 * side];
    this.#y = (j << siteBits) + centroids[2 * side + 1];
    this.#grow();
    this.thinned = this.count > this.#maxPoints;
    if (this.thinned) this.#thin();
  }

  /** Finds the least radius that holds `minPoints`. The last triangle's is only a good place to start. */
  #grow(): void {
    const limit = Math.max(this.#minPoints, this.#maxPoints + 1);
    let walked = -1;
    const isEnough = (step: number): boolean => {
      const known = walked > step && this.count < limit;
      this.#setRadius(step);
      if (known) return this.#shrink();
      walked = step;
      return this.#collect(limit) >= this.#minPoints;
    };
    this.step = leastThat(isEnough, this.step, this.#plan.radii.length - 1);
    this.#setRadius(this.step);
    if (walked < this.step) this.#collect(limit);
  }

  /** Picks the disk's first `limit` points. Where they are not crowded, testing all nearby beats a walk. */
  #collect(limit: number): number {
    const nearby = this.#nearby;
    if (this.#shift > 0 || !nearby.find(this.#x, this.#y, this.#reach)) return this.#walk(EVERY_POINT, limit);
    this.count = Math.min(limit, nearby.sift(this.#x, this.#y, this.#reach, this.picked));
    return this.count;
  }

  /** Drops the picked points that a smaller radius leaves out, unless too few would remain. */
  #shrink(): boolean {
    const from = this.picked;
    const to = this.#spare;
    let count = 0;
    for (let k = 0, total = this.count; k < total; k++) {
      to[count] = from[k];
      count += +this.#holds(from[k]);
    }
    if (count < this.#minPoints) return false;
    this.picked = to;
    this.#spare = from;
    this.count = count;
    return true;
  }

  /** Takes one point from each of the largest nodes that give enough, then drops the surplus evenly. */
  #thin(): void {
    const { lattice } = this.#plan;
    const wanted = this.#maxPoints;
    // Halving the nodes at most doubles their number, so the walk at the right level stays under this limit.
    const limit = 2 * wanted;
    let walked = Infinity;
    const isTooCoarse = (level: number): boolean => {
      if (walked < level && this.count < limit) return this.#countNodes(level) < wanted;
      walked = level;
      return this.#walk(level, limit) < wanted;
    };
    this.#level = Math.max(0, leastThat(isTooCoarse, this.#level, lattice.bitsX + lattice.bitsY + 1) - 1);
    const found = walked === this.#level ? this.count : this.#walk(this.#level, limit);
    this.count = 0;
    for (let k = 0, credit = found >> 1; k < found; k++) {
      credit += wanted;
      if (credit < found) continue;
      credit -= found;
      this.picked[this.count++] = this.picked[k];
    }
  }

  /** The nodes of `level` that the picked points lie in. */
  #countNodes(level: number): number {
    const { keys } = this.#points;
    let count = 1;
    for (let k = 1; k < this.count; k++)
      count += Number((keys[this.picked[k]] ^ keys[this.picked[k - 1]]) >> level > 0);
    return count;
  }

  #setRadius(step: number): void {
    const radius = this.#plan.radii[step];
    this.#shift = Math.max(0, bitLength(radius) - 15);
    this.#reach = radius >> this.#shift;
  }

  /** Picks, in key order, the first point in the disk from each node of `level`, up to `limit` of them. */
  #walk(level: number, limit: number): number {
    const { picked } = this;
    const reach = (this.#reach + 1) << this.#shift;
    const end = this.#firstFrom(this.#cornerKey(reach) + 1);
    const first = this.#firstFrom(this.#cornerKey(-reach));
    let count = 0;
    for (let i = first; i < end && count < limit; ) {
      if (this.#holds(i)) {
        picked[count++] = i;
        i = level === EVERY_POINT ? i + 1 : this.#pastNode(i, level);
      } else {
        i = this.#pastMiss(i, i === first ? end - 1 : i - 1);
      }
    }
    this.count = count;
    return count;
  }

  /** Skips the largest node around point `i` that misses the disk. Those that hold `other` need no test. */
  #pastMiss(i: number, other: number): number {
    const { keys, sites } = this.#points;
    // Testing a node costs as much as testing a few points, so it must hold that many.
    const smallest = bitLength(keys[i] ^ keys[Math.min(i + 3, keys.length - 1)]);
    for (let level = Math.max(0, bitLength(keys[i] ^ keys[other]) - 1); level >= smallest; level--) {
      const bitsX = bitsOfX(this.#plan.lattice, level);
      const dx = gap(this.#x, sites[2 * i], bitsX);
      const dy = gap(this.#y, sites[2 * i + 1], level - bitsX);
      if (!this.#reaches(dx, dy)) return this.#pastNode(i, level);
    }
    return i + 1;
  }

  #holds(i: number): boolean {
    const { sites } = this.#points;
    return this.#reaches(Math.abs(sites[2 * i] - this.#x), Math.abs(sites[2 * i + 1] - this.#y));
  }

  #reaches(dx: number, dy: number): boolean {
    const x = dx >> this.#shift;
    const y = dy >> this.#shift;
    return x * x + y * y <= this.#reach * this.#reach;
  }

  #cornerKey(offset: number): number {
    const { lattice } = this.#plan;
    return keyOf(
      lattice,
      clampSite(this.#x + offset, lattice.bitsX),
      clampSite(this.#y + offset, lattice.bitsY),
    );
  }

  #pastNode(i: number, level: number): number {
    const { keys } = this.#points;
    const key = ((keys[i] >> level) + 1) << level;
    return keys[i + 1] >= key ? i + 1 : this.#firstFrom(key);
  }

  /** The first point whose key is at least `key`. */
  #firstFrom(key: number): number {
    const { keys, starts } = this.#points;
    const bin = key >> this.#plan.binLevel;
    let low = starts[bin];
    if (key === bin << this.#plan.binLevel) return low;
    for (let high = starts[bin + 1]; low < high; ) {
      const middle = (low + high) >>> 1;
      if (keys[middle] < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

/** From `centre` to the run of `2 ** bits` sites that holds `site`. */
function gap(centre: number, site: number, bits: number): number {
  const low = (site >> bits) << bits;
  return Math.max(0, low - centre, centre - (low + (1 << bits) - 1));
}

/** The least value that passes a monotone `test`, or else `last`. Gallops away from `guess`, then bisects. */
function leastThat(test: (value: number) => boolean, guess: number, last: number): number {
  let low = 0;
  let high = last;
  for (let probe = guess, stride = 1; low < high; stride *= 2) {
    if (probe < low || probe >= high) probe = (low + high) >> 1;
    if (test(probe)) {
      high = probe;
      probe -= stride;
    } else {
      low = probe + 1;
      probe += stride;
    }
  }
  return low;
}
