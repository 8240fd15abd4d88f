import type { PointArrays } from 'webgpu-splines/io';
import { seededRandom } from '../../shared/numbers.js';

/** A uniform sample of a stream of unknown length. Every n-th point would show a scanner's lines as stripes. */
export class Reservoir {
  seen: number = 0;
  readonly #kept: PointArrays;
  readonly #random: () => number = seededRandom(1);

  constructor(size: number) {
    this.#kept = { x: new Float64Array(size), y: new Float64Array(size), z: new Float64Array(size) };
  }

  get points(): PointArrays {
    const { x, y, z } = this.#kept;
    return { x: x.subarray(0, this.seen), y: y.subarray(0, this.seen), z: z.subarray(0, this.seen) };
  }

  add(chunk: PointArrays): void {
    const { x, y, z } = this.#kept;
    for (let i = 0; i < chunk.x.length; i++, this.seen++) {
      const slot = this.seen < x.length ? this.seen : Math.floor(this.#random() * (this.seen + 1));
      if (slot >= x.length) continue;
      x[slot] = chunk.x[i];
      y[slot] = chunk.y[i];
      z[slot] = chunk.z[i];
    }
  }
}
