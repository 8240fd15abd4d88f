import type { Domain } from '../frame.js';
import type { PointColumns } from '../points.js';
import { cellOf, type Placement, placementOf } from './levels.js';

const SIDE: number = 32;
/** A part with fewer points, on average, could be all blunders. */
const POINTS_PER_PART: number = 16;
/** The share of the surveyed parts that may be lighter than the result. */
const LIGHTEST: number = 0.1;

/**
 * Finds the weight of a survey's lighter regions. A ridge in proportion to the mean weight would flatten
 * them, while precise points lose little by a weak one.
 */
export class WeightMap {
  readonly #placement: Placement;
  readonly #weights: Float64Array = new Float64Array(SIDE * SIDE);
  readonly #counts: Float64Array = new Float64Array(SIDE * SIDE);

  constructor(domain: Domain) {
    this.#placement = placementOf({ domain, cells: [SIDE, SIDE] });
  }

  add({ x, y, weights }: PointColumns, perWeight: number): void {
    const { left, bottom, perX, perY } = this.#placement;
    for (let k = 0; weights && k < x.length; k++) {
      const part = cellOf((y[k] - bottom) * perY, SIDE) * SIDE + cellOf((x[k] - left) * perX, SIDE);
      this.#weights[part] += (weights[k] * perWeight) ** 2;
      this.#counts[part]++;
    }
  }

  /** The mean squared weight in a light part of the domain, or Infinity if no point had a weight. */
  get light(): number {
    const total = this.#counts.reduce((sum, count) => sum + count);
    for (let shift = 0; total > 0; shift++) {
      const means = this.#meansOfParts(shift);
      if (total >= POINTS_PER_PART * means.length || means.length === 1) {
        return means.sort()[Math.floor(LIGHTEST * means.length)];
      }
    }
    return Infinity;
  }

  /** For the parts that hold points, merged `2 ** shift` to a side. */
  #meansOfParts(shift: number): Float64Array {
    const [weights, counts] = [new Float64Array(SIDE * SIDE), new Float64Array(SIDE * SIDE)];
    for (let part = 0; part < SIDE * SIDE; part++) {
      const merged = ((part / SIDE) >> shift) * SIDE + ((part % SIDE) >> shift);
      weights[merged] += this.#weights[part];
      counts[merged] += this.#counts[part];
    }
    return weights.map((weight, part) => weight / counts[part]).filter((_, part) => counts[part] > 0);
  }
}
