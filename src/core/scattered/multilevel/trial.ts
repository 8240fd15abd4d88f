import { blend, correct, widen } from '../../../generated/multilevel.js';
import type { Steps } from '../../steps.js';
import type { Cells, Frame } from '../frame.js';
import type { PointColumns } from '../points.js';
import type { Units } from './buckets.js';
import type { Predictor } from './contest.js';
import { bound } from './descent.js';
import { CUBIC, levelCells, type Placement, placementOf, SUMS, sideOf } from './levels.js';
import { emptyRow, type MomentLevel, type MomentRow, momentsOf, PADDING, raisePyramid } from './moments.js';
import { coarserSmoothing, type Ridge, ridgeFor, type Totals } from './rules.js';
import { cubicsOfPlane } from './trend.js';

/** The part of the scratch array that is never written. */
const ZEROS: number = 3 * SUMS;

/** The cubics of one level at one smoothing, as far as they have been asked for. */
interface Layer {
  readonly level: number;
  readonly ridge: Ridge;
  readonly parent: Layer | undefined;
  /** Where the cubic of each cell is. */
  readonly places: Map<number, number>;
}

/** Records of `size` numbers in one growing array. */
class Store {
  numbers: Float64Array;
  readonly #size: number;
  #used: number;

  constructor(size: number, first: number[]) {
    this.numbers = new Float64Array(1024 * size);
    this.numbers.set(first);
    this.#size = size;
    this.#used = first.length;
  }

  /** The place of a new record. It may replace `numbers`. */
  claim(): number {
    if (this.#used === this.numbers.length) {
      const held = this.numbers;
      this.numbers = new Float64Array(2 * held.length);
      this.numbers.set(held);
    }
    this.#used += this.#size;
    return this.#used - this.#size;
  }
}

/**
 * The descent at any level and smoothing, worked out only near the points at which it is tested. Candidates
 * share their windows, and the coarse levels on which they agree.
 */
export class Trial {
  readonly #placement: Placement;
  readonly #sizes: Cells[];
  readonly #units: Units;
  readonly #totals: Totals;
  readonly #empty: MomentRow;
  readonly #pyramid: MomentLevel[] = [];
  readonly #layers: Map<string, Layer> = new Map();
  readonly #scratch: Float64Array = new Float64Array(4 * SUMS);
  /** The first nine are the plane above the top level. */
  readonly #cubics: Store;
  readonly #windows: Store = new Store(SUMS, Array(SUMS).fill(0));
  readonly #windowPlaces: Map<number, number>[];

  constructor(frame: Frame, units: Units, totals: Totals) {
    this.#placement = placementOf(frame);
    this.#sizes = levelCells(frame.cells);
    this.#units = units;
    this.#totals = totals;
    this.#empty = emptyRow(frame.cells[0]);
    this.#windowPlaces = this.#sizes.map(() => new Map());
    this.#cubics = new Store(CUBIC, cubicsOfPlane(totals.trend, frame.cells, { from: -1, to: 2 }, 1));
  }

  /** Makes the moments, which must come before any prediction. */
  *prepare(training: PointColumns): Steps<void> {
    this.#pyramid.push(yield* momentsOf(training, this.#sizes[0], this.#placement, this.#units));
    yield* raisePyramid(this.#pyramid, this.#sizes);
  }

  /** The height of one level's fit: a bilinear blend of the nearest four cubics. */
  predictor(level: number, smoothing: number): Predictor {
    const layer = this.#newLayer(level, smoothing, ridgeFor(smoothing, this.#totals, this.#sizes[level], 0));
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
        height += (1 - Math.abs(u)) * (1 - Math.abs(v)) * cubicAt(this.#cubics.numbers, at, u, v);
      }
      return height;
    };
  }

  #newLayer(level: number, smoothing: number, ridge: Ridge): Layer {
    return {
      level,
      ridge,
      parent: this.#coarseLayer(level + 1, coarserSmoothing(smoothing)),
      places: new Map(),
    };
  }

  #coarseLayer(level: number, smoothing: number): Layer | undefined {
    if (level === this.#sizes.length) return undefined;
    const key = `${level} ${smoothing}`;
    const ridge = ridgeFor(smoothing, this.#totals, this.#sizes[0], level);
    const layer = this.#layers.get(key) ?? this.#newLayer(level, smoothing, ridge);
    this.#layers.set(key, layer);
    return layer;
  }

  #place(layer: Layer | undefined, i: number, j: number): number {
    if (!layer) return (3 * j + i + 4) * CUBIC;
    const { level, ridge, places } = layer;
    const cell = j * (this.#sizes[level][0] + 2) + i;
    const known = places.get(cell);
    if (known !== undefined) return known;

    const at = this.#inherit(layer, i, j);
    const window = this.#windowPlaces[level].get(cell) ?? this.#widen(level, i, j);
    const cubics = this.#cubics.numbers;
    if (window === 0) bound(cubics, at, ridge);
    else correct(cubics, at, cubics, at, this.#windows.numbers, window, ridge);
    this.#windowPlaces[level].set(cell, window);
    places.set(cell, at);
    return at;
  }

  /** Stores the prior of a cell, and returns its place. */
  #inherit({ parent, ridge }: Layer, i: number, j: number): number {
    const farI = (i >> 1) + sideOf(i);
    const farJ = (j >> 1) + sideOf(j);
    const near = this.#place(parent, i >> 1, j >> 1);
    const farInY = this.#place(parent, i >> 1, farJ);
    const farInX = this.#place(parent, farI, j >> 1);
    const farInBoth = this.#place(parent, farI, farJ);
    const at = this.#cubics.claim();
    const cubics = this.#cubics.numbers;
    blend(this.#scratch, 0, cubics, near, cubics, farInY, sideOf(j), ridge.productRule);
    blend(this.#scratch, CUBIC, cubics, farInX, cubics, farInBoth, sideOf(j), ridge.productRule);
    blend(cubics, at, this.#scratch, 0, this.#scratch, CUBIC, sideOf(i), ridge.productRule);
    return at;
  }

  /** Stores the window of a cell, and returns its place, or 0 if it is empty. */
  #widen(level: number, i: number, j: number): number {
    const moments = this.#pyramid[level];
    const columns = this.#scratch;
    const below = (j > 0 && moments[j - 1]) || this.#empty;
    const centre = (j >= 0 && moments[j]) || this.#empty;
    const above = moments[j + 1] || this.#empty;
    const columnAt = (k: number): number => {
      const a = below.starts[i + k + PADDING];
      const b = centre.starts[i + k + PADDING];
      const c = above.starts[i + k + PADDING];
      if ((a | b | c) === 0) return ZEROS;
      widen(columns, (k + 1) * SUMS, below.sums, a, centre.sums, b, above.sums, c);
      return (k + 1) * SUMS;
    };
    const left = columnAt(-1);
    const middle = columnAt(0);
    const right = columnAt(1);
    if (left === ZEROS && middle === ZEROS && right === ZEROS) return 0;
    const at = this.#windows.claim();
    widen(this.#windows.numbers, at, columns, left, columns, middle, columns, right);
    return at;
  }
}

function cubicAt(c: Float64Array, at: number, u: number, v: number): number {
  const withoutV = c[at] + u * (c[at + 1] + u * (c[at + 3] + u * c[at + 6]));
  const linear = c[at + 2] + u * (c[at + 4] + u * c[at + 7]);
  return withoutV + v * (linear + v * (c[at + 5] + u * c[at + 8] + v * c[at + 9]));
}
