import type { BinnedPoints } from './binned-points.js';
import type { Disk } from './disk.js';

/** Weights are raised to this share of the disk's heaviest, so that their squares cannot underflow. */
export const LEAST_WEIGHT: number = 1e-12;

/** The points of one local problem, reused from triangle to triangle. */
export class Samples {
  count: number = 0;
  /** Positions in cells, from the lower left corner of the triangle's cell. */
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** Heights above `reference`. */
  readonly z: Float64Array;
  /** The heaviest is 1. */
  readonly weights: Float64Array | undefined;
  reference: number = 0;
  /** The disk's diameter in cells. */
  diameter: number = 0;

  constructor(capacity: number, weighted: boolean) {
    this.u = new Float64Array(capacity);
    this.v = new Float64Array(capacity);
    this.z = new Float64Array(capacity);
    this.weights = weighted ? new Float64Array(capacity) : undefined;
  }

  /** Takes the points that `disk` has picked around cell `(i, j)`. */
  load({ coordinates, weights }: BinnedPoints, disk: Disk, i: number, j: number): void {
    const { picked, count } = disk;
    const { u, v, z } = this;
    let anchor = picked[0];
    if (weights && this.weights) {
      for (let k = 1; k < count; k++) if (weights[picked[k]] > weights[anchor]) anchor = picked[k];
      for (let k = 0; k < count; k++) {
        this.weights[k] = Math.max(LEAST_WEIGHT, weights[picked[k]] / weights[anchor]);
      }
    }
    const reference = coordinates[3 * anchor + 2];
    for (let k = 0; k < count; k++) {
      const at = 3 * picked[k];
      u[k] = coordinates[at] - i;
      v[k] = coordinates[at + 1] - j;
      z[k] = coordinates[at + 2] - reference;
    }
    this.count = count;
    this.reference = reference;
    this.diameter = 2 * disk.radius;
  }

  /** The squared distance from point `k` to `(u, v)`. */
  squaredDistance(k: number, u: number, v: number): number {
    const du = this.u[k] - u;
    const dv = this.v[k] - v;
    return du * du + dv * dv;
  }
}
