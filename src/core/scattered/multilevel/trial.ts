import { cellsAtLevel } from '../../tiled/block.js';
import type { Frame } from '../frame.js';
import type { PointColumns } from '../points.js';
import { type Arena, Calls, ZEROS } from './arena.js';
import { bound } from './descent.js';
import { placePoints } from './evidence.js';
import { CUBIC, placementOf, SUMS, sideOf, type Units } from './levels.js';
import type { Predictor } from './paired-test.js';
import { Quadtree } from './quadtree.js';
import { coarserSmoothing, type Ridge, ridgeFor, type Totals } from './rules.js';
import { cubicsOfPlane } from './trend.js';

/** The cells that are worked out together, in scratch space that stays in the cache. */
const BATCH: number = 64;

/** An integer for each node of a quadtree, at first 0. */
class Places {
  #places: Int32Array = new Int32Array(1024);

  get(node: number): number {
    return node < this.#places.length ? this.#places[node] : 0;
  }

  set(node: number, place: number): number {
    if (node >= this.#places.length) {
      const held = this.#places;
      this.#places = new Int32Array(2 * node);
      this.#places.set(held);
    }
    this.#places[node] = place;
    return place;
  }
}

/** The cubics of one level at one smoothing, as far as they have been asked for. */
interface Layer {
  readonly level: number;
  readonly ridge: Ridge;
  readonly parent: Layer | undefined;
  readonly places: Places;
  /** For each cubic that is yet to be worked out: its place, those of its four parents and its window, and its sides. */
  readonly pending: number[];
}

/**
 * The descent at any level and smoothing, worked out only near the points at which it is tested. Candidates
 * share their windows, and the coarse levels on which they agree. A prediction first lists all that it lacks,
 * and then has the kernels work through those lists.
 */
export class Trial {
  readonly #arena: Arena;
  readonly #frame: Frame;
  readonly #reference: number;
  readonly #totals: Totals;
  readonly #tree: Quadtree;
  readonly #layers: Map<string, Layer> = new Map();
  readonly #windows: Places = new Places();
  /** For each window that is yet to be worked out: its place, and those of its moments, column by column. */
  readonly #pendingWindows: number[] = [];
  /** The cubics of the plane above the top level. */
  readonly #plane: number;
  readonly #scratch: number;

  constructor(arena: Arena, training: PointColumns, frame: Frame, units: Units, totals: Totals) {
    this.#arena = arena;
    this.#frame = frame;
    this.#reference = units.reference;
    this.#totals = totals;
    this.#tree = new Quadtree(arena, frame.cells, placePoints(training, frame, units, true));
    this.#scratch = arena.claim(3 * SUMS * BATCH);
    this.#plane = arena.claim(9 * CUBIC);
    arena.numbers.set(cubicsOfPlane(totals.trend, frame.cells, 1), this.#plane);
  }

  /** The heights of one level's fit: a bilinear blend of the nearest four cubics. */
  predictor(level: number, smoothing: number): Predictor {
    const ridge = ridgeFor(smoothing, this.#totals, cellsAtLevel(this.#frame.cells, level), 0);
    const layer = this.#newLayer(level, smoothing, ridge);
    const { left, bottom, perX, perY } = placementOf(this.#frame);
    return (x, y) => {
      const s = x.map((value) => (value - left) * perX * 0.5 ** level - 0.5);
      const t = y.map((value) => (value - bottom) * perY * 0.5 ** level - 0.5);
      const places = new Int32Array(4 * s.length);
      for (let k = 0; k < s.length; k++) {
        const first = this.#tree.find(level, Math.floor(s[k]), Math.floor(t[k]));
        for (let corner = 0; corner < 4; corner++) {
          places[4 * k + corner] = this.#cubic(
            layer,
            this.#tree.neighbour(level, first, corner & 1, corner >> 1),
          );
        }
      }
      this.#tree.flush();
      this.#flushWindows();
      this.#flushCubics(layer);
      return s.map((_, k) => {
        let height = this.#reference;
        for (let corner = 0; corner < 4; corner++) {
          const u = s[k] - Math.floor(s[k]) - (corner & 1);
          const v = t[k] - Math.floor(t[k]) - (corner >> 1);
          height +=
            (1 - Math.abs(u)) *
            (1 - Math.abs(v)) *
            cubicAt(this.#arena.numbers, places[4 * k + corner], u, v);
        }
        return height;
      });
    };
  }

  #newLayer(level: number, smoothing: number, ridge: Ridge): Layer {
    const parent = this.#coarseLayer(level + 1, coarserSmoothing(smoothing));
    return { level, ridge, parent, places: new Places(), pending: [] };
  }

  #coarseLayer(level: number, smoothing: number): Layer | undefined {
    if (level === this.#tree.levels) return undefined;
    const key = `${level} ${smoothing}`;
    const ridge = ridgeFor(smoothing, this.#totals, this.#frame.cells, level);
    const layer = this.#layers.get(key) ?? this.#newLayer(level, smoothing, ridge);
    this.#layers.set(key, layer);
    return layer;
  }

  /** Where the cubic of a cell will be. */
  #cubic(layer: Layer | undefined, node: number): number {
    if (!layer) return this.#plane + CUBIC * node;
    const known = layer.places.get(node);
    if (known !== 0) return known;
    const { level, parent } = layer;
    const tree = this.#tree;
    const across = sideOf(tree.column(node));
    const up = sideOf(tree.row(node));
    const near = tree.parent(node);
    const farInY = tree.neighbour(level + 1, near, 0, up);
    const farInX = tree.neighbour(level + 1, near, across, 0);
    const farInBoth = tree.neighbour(level + 1, farInX, 0, up);
    const place = layer.places.set(node, this.#arena.claim(CUBIC));
    layer.pending.push(
      place,
      this.#cubic(parent, near),
      this.#cubic(parent, farInY),
      this.#cubic(parent, farInX),
      this.#cubic(parent, farInBoth),
      this.#windows.get(node) || this.#window(level, node, near, farInY, farInX, farInBoth),
      across,
      up,
    );
    return place;
  }

  /** Where the window of a cell will be. Its cells are children of the same four parents as its prior. */
  #window(
    level: number,
    node: number,
    near: number,
    farInY: number,
    farInX: number,
    farInBoth: number,
  ): number {
    const tree = this.#tree;
    const pending = this.#pendingWindows;
    const column = tree.column(node);
    const row = tree.row(node);
    const first = pending.push(ZEROS) - 1;
    let filled = ZEROS;
    for (let i = column - 1; i <= column + 1; i++) {
      const isFar = i >> 1 !== column >> 1;
      for (let j = row - 1; j <= row + 1; j++) {
        const parent = j >> 1 === row >> 1 ? (isFar ? farInX : near) : isFar ? farInBoth : farInY;
        const moments = tree.moments(level, tree.child(level, parent, i, j));
        pending.push(moments);
        filled |= moments;
      }
    }
    if (filled !== ZEROS) pending[first] = this.#windows.set(node, this.#arena.claim(SUMS));
    return pending[first];
  }

  #flushWindows(): void {
    const [pending, alongY, alongX] = [this.#pendingWindows, new Calls('widen'), new Calls('widen')];
    for (let at = 0; at < pending.length; ) {
      let free = this.#scratch;
      const column = (from: number): number => {
        if ((pending[from] | pending[from + 1] | pending[from + 2]) === ZEROS) return ZEROS;
        alongY.add(free, pending[from], pending[from + 1], pending[from + 2]);
        free += SUMS;
        return free - SUMS;
      };
      for (let k = 0; k < BATCH && at < pending.length; k++, at += 10) {
        if (pending[at] !== ZEROS) alongX.add(pending[at], column(at + 1), column(at + 4), column(at + 7));
      }
      this.#arena.run(alongY);
      this.#arena.run(alongX);
    }
    pending.length = 0;
  }

  #flushCubics({ parent, pending, ridge }: Layer): void {
    if (parent?.pending.length) this.#flushCubics(parent);
    const [alongY, alongX, corrections] = [new Calls('blend'), new Calls('blend'), new Calls('correct')];
    for (let at = 0; at < pending.length; ) {
      for (
        let k = 0, near = this.#scratch;
        k < BATCH && at < pending.length;
        k++, at += 8, near += 2 * CUBIC
      ) {
        alongY.add(near, pending[at + 1], pending[at + 2], pending[at + 7]);
        alongY.add(near + CUBIC, pending[at + 3], pending[at + 4], pending[at + 7]);
        alongX.add(pending[at], near, near + CUBIC, pending[at + 6]);
        if (pending[at + 5] !== ZEROS) corrections.add(pending[at], pending[at], pending[at + 5]);
      }
      this.#arena.run(alongY, ridge.productRule);
      this.#arena.run(alongX, ridge.productRule);
      this.#arena.run(corrections, ridge.stiffness, ridge.perHeight);
    }
    for (let at = 0; at < pending.length; at += 8) {
      if (pending[at + 5] === ZEROS) bound(this.#arena.numbers, pending[at], ridge);
    }
    pending.length = 0;
  }
}

function cubicAt(c: Float64Array, at: number, u: number, v: number): number {
  const withoutV = c[at] + u * (c[at + 1] + u * (c[at + 3] + u * c[at + 6]));
  const linear = c[at + 2] + u * (c[at + 4] + u * c[at + 7]);
  return withoutV + v * (linear + v * (c[at + 5] + u * c[at + 8] + v * c[at + 9]));
}
