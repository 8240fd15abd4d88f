import { RADIAL_FUNCTIONS, type RadialFunctionName } from './radial-functions.js';
import type { Samples } from './samples.js';

/** Gridded data are full of ties, which go to the earlier point unless the later wins by this factor. */
export const CLEARLY: number = 1 + 2 ** -16;

/** Radial functions centred on some of the samples. */
export class Centres {
  count: number = 0;
  /** Which samples they are. */
  readonly indices: Int32Array;
  /** Each sample's squared distance to the nearest centre. */
  readonly clearance: Float64Array;
  readonly #samples: Samples;
  readonly #radial: (squaredDistance: number) => number;
  readonly #scale: number;

  constructor(samples: Samples, rbf: RadialFunctionName, rbfScale: number) {
    this.indices = new Int32Array(samples.u.length);
    this.clearance = new Float64Array(samples.u.length);
    this.#samples = samples;
    this.#radial = RADIAL_FUNCTIONS[rbf].at;
    this.#scale = rbfScale;
  }

  clear(): void {
    this.count = 0;
    this.clearance.fill(Infinity, 0, this.#samples.count);
  }

  add(sample: number): void {
    const samples = this.#samples;
    const { clearance } = this;
    this.indices[this.count++] = sample;
    for (let k = 0; k < samples.count; k++) {
      const distance = samples.squaredDistance(k, samples.u[sample], samples.v[sample]);
      if (distance < clearance[k]) clearance[k] = distance;
    }
  }

  /** The sample nearest to `(u, v)` that is not on a centre, or −1. */
  nearestFree(u: number, v: number): number {
    let nearest = -1;
    let least = Infinity;
    for (let k = 0; k < this.#samples.count; k++) {
      const distance = this.#samples.squaredDistance(k, u, v);
      if (this.clearance[k] === 0 || distance * CLEARLY >= least) continue;
      nearest = k;
      least = distance;
    }
    return nearest;
  }

  /** The sample with the largest magnitude in `scores` that is not on a centre, or −1 if all those are 0. */
  largestFree(scores: Float64Array): number {
    let largest = -1;
    let most = 0;
    for (let k = 0; k < this.#samples.count; k++) {
      if (this.clearance[k] === 0 || !(Math.abs(scores[k]) > most * CLEARLY)) continue;
      largest = k;
      most = Math.abs(scores[k]);
    }
    return largest;
  }

  /** The function centred on `sample`, at `(u, v)`. */
  valueAt(sample: number, u: number, v: number): number {
    const length = this.#scale * this.#samples.diameter;
    return this.#radial(this.#samples.squaredDistance(sample, u, v) / (length * length));
  }

  /** The same at the first `count` of many places. */
  valuesAt(sample: number, u: Float64Array, v: Float64Array, count: number, out: Float64Array): void {
    const radial = this.#radial;
    const centreU = this.#samples.u[sample];
    const centreV = this.#samples.v[sample];
    const length = this.#scale * this.#samples.diameter;
    for (let k = 0; k < count; k++) {
      const du = u[k] - centreU;
      const dv = v[k] - centreV;
      out[k] = radial((du * du + dv * dv) / (length * length));
    }
  }
}
