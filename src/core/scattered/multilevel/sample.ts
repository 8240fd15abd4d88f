// A bounded sample of a stream of points, which depends on neither their order nor the chunks they come in.
// It has two parts, each a share of the whole: an even thinning, which shows the coarse levels, and patches at
// full density, which show the fine ones. The share halves whenever the sample would outgrow its capacity.
import type { Domain } from '../frame.js';
import { allocatePoints, copyPoints, type PointColumns, slicePoints } from '../points.js';
import { type Placement, placementOf } from './levels.js';

/** The most points on which cells are chosen. */
export const VALIDATION_SAMPLE: number = 2 ** 18;

/** Points with two marks in [0, 1], each uniform over the domain. A part holds those with a mark up to `share`. */
export interface Sample extends PointColumns {
  /** The mark of the even part: a hash of the position. */
  readonly chance: Float32Array;
  /** The mark of the patches: it grows from the centre of the nearest one. */
  readonly remoteness: Float32Array;
  readonly share: number;
  /** About how many different positions the points have. */
  readonly positions: number;
}

/** A number in (0, 1) that looks random, from two integers. */
export function hash(a: number, b: number): number {
  let bits = Math.imul(a, 0x9e3779b1) ^ Math.imul(b ^ (b >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return ((bits >>> 9) + 0.5) / 2 ** 23;
}

/** Positions closer than one part in this many share their hash. Rounding in a far-off frame is much finer. */
const HASH_STEPS: number = 1048573;

/** Patches lie on a lattice that is turned, so that straight survey lines do not run between them. */
function remotenessOf(u: number, v: number): number {
  const s = 12 * u + 5 * v;
  const t = 12 * v - 5 * u + 6;
  const across = s - (s | 0) - 0.5;
  const along = t - (t | 0) - 0.5;
  // The greater of the two squares, without a branch.
  return 2 * (across * across + along * along + Math.abs(across * across - along * along));
}

function countDistinct(hashes: Float32Array): number {
  const seen = new Int32Array(2 ** 18);
  let count = 0;
  for (let i = 0; i < hashes.length; i++) {
    const bit = (hashes[i] * 2 ** 23) | 0;
    count += (~seen[bit >> 5] >>> bit) & 1;
    seen[bit >> 5] |= 1 << bit;
  }
  return count;
}

export class Sampler {
  readonly #placement: Placement;
  readonly #capacity: number;
  #points: PointColumns = allocatePoints(0, false);
  #chance: Float32Array = new Float32Array(0);
  #remoteness: Float32Array = new Float32Array(0);
  #count: number = 0;
  #share: number = 1;

  constructor(domain: Domain, capacity: number) {
    this.#placement = placementOf({ domain, cells: [1, 1] });
    this.#capacity = capacity;
  }

  get sample(): Sample {
    const [chance, remoteness] = [this.#chance, this.#remoteness].map((marks) => marks.slice(0, this.#count));
    const positions = countDistinct(chance);
    return {
      ...slicePoints(this.#points, 0, this.#count),
      chance,
      remoteness,
      share: this.#share,
      positions,
    };
  }

  add(points: PointColumns): void {
    this.#makeRoom(this.#count + points.x.length, points.weights !== undefined);
    this.#take(points);
    while (this.#count > this.#capacity) {
      const held = slicePoints(this.#points, 0, this.#count);
      // Points that coincide may never part, so the last resort is to keep none.
      this.#share = this.#share > 2 ** -30 ? this.#share / 2 : -1;
      this.#count = 0;
      this.#take(held);
    }
  }

  #take({ x, y, z, weights }: PointColumns): void {
    const { left, bottom, perX, perY } = this.#placement;
    const [kept, chances, remotenesses, share] = [this.#points, this.#chance, this.#remoteness, this.#share];
    let count = this.#count;
    for (let i = 0; i < x.length; i++) {
      const u = (x[i] - left) * perX;
      const v = (y[i] - bottom) * perY;
      const chance = hash((u * HASH_STEPS + Math.SQRT1_2) | 0, (v * HASH_STEPS + Math.SQRT1_2) | 0);
      const remoteness = remotenessOf(u, v);
      if (chance > share && remoteness > share) continue;
      kept.x[count] = x[i];
      kept.y[count] = y[i];
      kept.z[count] = z[i];
      if (kept.weights) kept.weights[count] = weights ? weights[i] : 1;
      chances[count] = chance;
      remotenesses[count++] = remoteness;
    }
    this.#count = count;
  }

  #makeRoom(needed: number, weighted: boolean): void {
    const held = this.#points;
    if (needed <= held.x.length && (held.weights || !weighted)) return;
    const length = Math.max(needed, Math.min(4 * needed, this.#capacity + needed - this.#count));
    this.#points = allocatePoints(length, weighted || held.weights !== undefined);
    copyPoints(slicePoints(held, 0, this.#count), this.#points, 0);
    [this.#chance, this.#remoteness] = [this.#chance, this.#remoteness].map((marks) => {
      const longer = new Float32Array(length);
      longer.set(marks.subarray(0, this.#count));
      return longer;
    });
  }
}

/** The points of a sample for which `keeps` holds. */
export function pointsWhere(points: PointColumns, keeps: (index: number) => boolean): PointColumns {
  const indices = new Int32Array(points.x.length);
  let count = 0;
  for (let i = 0; i < indices.length; i++) if (keeps(i)) indices[count++] = i;
  return pointsAt(points, indices.subarray(0, count));
}

export function pointsAt({ x, y, z, weights }: PointColumns, indices: Int32Array): PointColumns {
  const pick = (column: Float64Array): Float64Array => {
    const picked = new Float64Array(indices.length);
    for (let k = 0; k < indices.length; k++) picked[k] = column[indices[k]];
    return picked;
  };
  return { x: pick(x), y: pick(y), z: pick(z), weights: weights && pick(weights) };
}
