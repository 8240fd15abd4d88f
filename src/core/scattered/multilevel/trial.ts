import { blendX, blendY, correct, widenX, widenY } from '../../../generated/multilevel.js';
import type { Steps } from '../../steps.js';
import type { Cells, Frame } from '../frame.js';
import type { PointColumns } from '../points.js';
import type { Units } from './buckets.js';
import type { Predictor } from './contest.js';
import { boundVoid } from './descent.js';
import { CUBIC, levelCells, type Placement, placementOf, SUMS, sideOf } from './levels.js';
import { coarsen, emptyRow, type MomentLevel, type MomentRow, momentsOf, PADDING } from './moments.js';
import { coarserSmoothing, type Ridge, ridgeFor, type Totals } from './rules.js';

/** The cubics of one level at one smoothing, as far as they have been asked for. */
interface Layer {
  readonly level: number;
  readonly ridge: Ridge;
  readonly parent: Layer | undefined;
  /** Where the cubic of each cell is. */
  readonly places: Map<number, number>;
}

/**
 * The descent at any level and smoothing, worked out only near the points at which it is tested. Candidates
 * share the coarse levels on which they agree.
 */
export class Trial {
  readonly #training: PointColumns;
  readonly #placement: Placement;
  readonly #sizes: Cells[];
  readonly #units: Units;
  readonly #totals: Totals;
  readonly #empty: MomentRow;
  readonly #pyramid: MomentLevel[] = [];
  readonly #layers: Map<string, Layer> = new Map();
  readonly #scratch: Float64Array = new Float64Array(4 * SUMS);
  #cubics: Float64Array = new Float64Array(4096 * CUBIC);
  /** The first cubic is the constant above the top level. */
  #used: number = CUBIC;

  constructor(training: PointColumns, frame: Frame, units: Units, totals: Totals) {
    this.#training = training;
    this.#placement = placementOf(frame);
    this.#sizes = levelCells(frame.cells);
    this.#units = units;
    this.#totals = totals;
    this.#empty = emptyRow(frame.cells[0]);
    this.#cubics[0] = totals.meanHeight;
  }

  /** Makes the moments of `level` and all above it. */
  *prepare(level: number): Steps<void> {
    if (this.#pyramid[level]) return;
    const [cells, { left, bottom, perX, perY }] = [this.#sizes[level], this.#placement];
    const placement = { left, bottom, perX: perX / 2 ** level, perY: perY / 2 ** level };
    this.#pyramid[level] = yield* momentsOf(this.#training, cells, placement, this.#units);
    for (let above = level + 1; above < this.#sizes.length && !this.#pyramid[above]; above++) {
      this.#pyramid[above] = yield* coarsen(this.#pyramid[above - 1], this.#sizes[above - 1]);
    }
  }

  /** How many cells of a prepared level hold points. */
  filledCells(level: number): number {
    return this.#pyramid[level].reduce((count, row) => count + (row ? row.length / SUMS - 1 : 0), 0);
  }

  /** The height of a prepared level's fit: a bilinear blend of the nearest four cubics. */
  predictor(level: number, smoothing: number): Predictor {
    const layer = this.#layer(level, smoothing);
    const { left, bottom, perX, perY } = this.#placement;
    const scale = 0.5 ** level;
    return (x, y) => {
      const s = (x - left) * perX * scale - 0.5;
      const t = (y - bottom) * perY * scale - 0.5;
      const [i, j] = [Math.floor(s), Math.floor(t)];
      let height = this.#units.reference;
      for (let corner = 0; corner < 4; corner++) {
        const u = s - i - (corner & 1);
        const v = t - j - (corner >> 1);
        const at = this.#place(layer, i + (corner & 1), j + (corner >> 1));
        height += (1 - Math.abs(u)) * (1 - Math.abs(v)) * cubicAt(this.#cubics, at, u, v);
      }
      return height;
    };
  }

  #layer(level: number, smoothing: number): Layer | undefined {
    if (level === this.#sizes.length) return undefined;
    const key = `${level} ${smoothing}`;
    const layer = this.#layers.get(key) ?? {
      level,
      ridge: ridgeFor(smoothing, this.#totals),
      parent: this.#layer(level + 1, coarserSmoothing(smoothing)),
      places: new Map(),
    };
    this.#layers.set(key, layer);
    return layer;
  }

  #place(layer: Layer | undefined, i: number, j: number): number {
    if (!layer) return 0;
    const cell = j * (this.#sizes[layer.level][0] + 2) + i;
    let at = layer.places.get(cell);
    if (at === undefined) {
      at = this.#inherit(layer.parent, i, j);
      this.#correct(layer, i, j, at);
      layer.places.set(cell, at);
    }
    return at;
  }

  /** Stores the prior of a cell, and returns its place. */
  #inherit(parent: Layer | undefined, i: number, j: number): number {
    const [nearI, nearJ, farI, farJ] = [i >> 1, j >> 1, (i >> 1) + sideOf(i), (j >> 1) + sideOf(j)];
    const [a, b] = [this.#place(parent, nearI, nearJ), this.#place(parent, nearI, farJ)];
    const [c, d] = [this.#place(parent, farI, nearJ), this.#place(parent, farI, farJ)];
    if (this.#used + CUBIC > this.#cubics.length) {
      const held = this.#cubics;
      this.#cubics = new Float64Array(4 * held.length);
      this.#cubics.set(held);
    }
    const [cubics, blended, at] = [this.#cubics, this.#scratch, this.#used];
    blendY(blended, 0, cubics, a, cubics, b, sideOf(j));
    blendY(blended, CUBIC, cubics, c, cubics, d, sideOf(j));
    blendX(cubics, at, blended, 0, blended, CUBIC, sideOf(i));
    this.#used += CUBIC;
    return at;
  }

  #correct({ level, ridge }: Layer, i: number, j: number, at: number): void {
    const [moments, window] = [this.#pyramid[level], this.#scratch];
    const below = (j > 0 && moments[j - 1]) || this.#empty;
    const centre = (j >= 0 && moments[j]) || this.#empty;
    const above = moments[j + 1] || this.#empty;
    for (let k = 0, column = i - 1 + PADDING; k < 3; k++, column++) {
      const [a, b, c] = [below.starts[column], centre.starts[column], above.starts[column]];
      if ((a | b | c) === 0) window.fill(0, k * SUMS, (k + 1) * SUMS);
      else widenY(window, k * SUMS, below.sums, a, centre.sums, b, above.sums, c);
    }
    if (window[0] + window[SUMS] + window[2 * SUMS] === 0) boundVoid(this.#cubics, at, ridge);
    else {
      widenX(window, 3 * SUMS, window, 0, window, SUMS, window, 2 * SUMS);
      correct(this.#cubics, at, this.#cubics, at, window, 3 * SUMS, ridge);
    }
  }
}

function cubicAt(c: Float64Array, at: number, u: number, v: number): number {
  const withoutV = c[at] + u * (c[at + 1] + u * (c[at + 3] + u * c[at + 6]));
  const linear = c[at + 2] + u * (c[at + 4] + u * c[at + 7]);
  return withoutV + v * (linear + v * (c[at + 5] + u * c[at + 8] + v * c[at + 9]));
}
