import { levelCount } from '../../tiled/block.js';
import type { Cells } from '../frame.js';
import { type Arena, Calls, ZEROS } from './arena.js';
import type { Evidence } from './evidence.js';
import { edgeOf, POINT, SUMS } from './levels.js';

// The fields of a node. Its four children follow each other, x fastest, and its points lie together in the arena.
const [COLUMN, ROW, PARENT, CHILDREN, FROM, TO, MOMENTS, FIELDS] = [0, 1, 2, 3, 4, 5, 6, 7];

/** A cell with more points merges the moments of its children, which finer levels will want too. */
const MOST_SUMMED: number = 64;

/**
 * The cells of a pyramid over some points, split and summed only where they are asked for. A cell is known by the
 * number of its node. Nodes 0 to 8 are the 3 × 3 cells above the top level, of which the middle has the points.
 */
export class Quadtree {
  readonly levels: number;
  readonly #arena: Arena;
  readonly #cells: Cells;
  #nodes: Int32Array = new Int32Array(FIELDS * 1024);
  #size: number = 0;
  /** By level: the sums and the merges that `flush` has yet to make. */
  readonly #pending: Record<'sums' | 'alongY' | 'alongX', Calls>[];

  /** `points` have weights. */
  constructor(arena: Arena, cells: Cells, { records }: Evidence) {
    this.levels = levelCount(cells);
    this.#arena = arena;
    this.#cells = cells;
    const points = arena.claim(records.length);
    arena.numbers.set(records, points);
    this.#pending = Array.from({ length: this.levels }, () => ({
      sums: new Calls('sumPoints'),
      alongY: new Calls('merge'),
      alongX: new Calls('merge'),
    }));
    for (let k = 0; k < 9; k++)
      this.#add((k % 3) - 1, Math.floor(k / 3) - 1, -1, points, points + (k === 4 ? records.length : 0));
  }

  column(node: number): number {
    return this.#nodes[FIELDS * node + COLUMN];
  }

  row(node: number): number {
    return this.#nodes[FIELDS * node + ROW];
  }

  parent(node: number): number {
    return this.#nodes[FIELDS * node + PARENT];
  }

  /** The cell `(i, j)` of a level. */
  find(level: number, i: number, j: number): number {
    let node = 4 + (i >> (this.levels - level)) + 3 * (j >> (this.levels - level));
    for (let below = this.levels - 1; below >= level; below--) {
      node = this.child(below, node, i >> (below - level), j >> (below - level));
    }
    return node;
  }

  /** The cell at most one step from `node` along each axis. */
  neighbour(level: number, node: number, across: number, up: number): number {
    if (level === this.levels || (across | up) === 0) return node + across + 3 * up;
    const i = this.column(node);
    const j = this.row(node);
    const parent = this.neighbour(
      level + 1,
      this.parent(node),
      ((i + across) >> 1) - (i >> 1),
      ((j + up) >> 1) - (j >> 1),
    );
    return this.child(level, parent, i + across, j + up);
  }

  /** Where the moments of a cell will be after the next `flush`. */
  moments(level: number, node: number): number {
    const at = FIELDS * node;
    const from = this.#nodes[at + FROM];
    const to = this.#nodes[at + TO];
    if (from === to || this.#nodes[at + MOMENTS] !== ZEROS) return this.#nodes[at + MOMENTS];
    const { sums, alongY, alongX } = this.#pending[level];
    const place = this.#arena.claim(SUMS);
    if (level === 0 || to - from <= POINT * MOST_SUMMED) {
      sums.add(place, from, to, this.column(node), this.row(node));
    } else {
      const halves = this.#arena.claim(2 * SUMS);
      const quarter = (i: number, j: number): number =>
        this.moments(level - 1, this.child(level - 1, node, i, j));
      alongY.add(halves, quarter(0, 0), quarter(0, 1));
      alongY.add(halves + SUMS, quarter(1, 0), quarter(1, 1));
      alongX.add(place, halves, halves + SUMS);
    }
    this.#nodes[at + MOMENTS] = place;
    return place;
  }

  /** Works out the moments that have been asked for. */
  flush(): void {
    for (const [level, { sums, alongY, alongX }] of this.#pending.entries()) {
      this.#arena.run(sums, 0.5 ** level);
      this.#arena.run(alongY);
      this.#arena.run(alongX);
    }
  }

  /** The child, on `level`, whose column and row have the parities of `i` and `j`. */
  child(level: number, parent: number, i: number, j: number): number {
    return (this.#nodes[FIELDS * parent + CHILDREN] || this.#split(level, parent)) + (i & 1) + 2 * (j & 1);
  }

  /** Sorts a cell's points among its children, and returns the first of those. */
  #split(level: number, parent: number): number {
    const column = 2 * this.column(parent);
    const row = 2 * this.row(parent);
    const from = this.#nodes[FIELDS * parent + FROM];
    const to = this.#nodes[FIELDS * parent + TO];
    const north = this.#partition(from, to, 1, row + 1, level);
    const southEast = this.#partition(from, north, 0, column + 1, level);
    const northEast = this.#partition(north, to, 0, column + 1, level);
    this.#nodes[FIELDS * parent + CHILDREN] = this.#size;
    this.#add(column, row, parent, from, southEast);
    this.#add(column + 1, row, parent, southEast, north);
    this.#add(column, row + 1, parent, north, northEast);
    this.#add(column + 1, row + 1, parent, northEast, to);
    return this.#size - 4;
  }

  /** Moves the points that lie before a cell of `level`, along an axis, to the front. Returns where they end. */
  #partition(from: number, to: number, axis: number, cell: number, level: number): number {
    if (from === to) return from;
    const { numbers } = this.#arena;
    const edge = edgeOf(cell * (1 << level), this.#cells[axis]);
    // Lomuto's scheme without a branch, which would be mispredicted half the time.
    let front = from;
    for (let at = from; at < to; at += POINT) {
      const isBefore = +(numbers[at + axis] < edge);
      swap(numbers, at, front);
      swap(numbers, at + 1, front + 1);
      swap(numbers, at + 2, front + 2);
      swap(numbers, at + 3, front + 3);
      front += POINT * isBefore;
    }
    return front;
  }

  #add(column: number, row: number, parent: number, from: number, to: number): void {
    const at = FIELDS * this.#size++;
    if (at === this.#nodes.length) {
      const held = this.#nodes;
      this.#nodes = new Int32Array(2 * at);
      this.#nodes.set(held);
    }
    const nodes = this.#nodes;
    nodes[at + COLUMN] = column;
    nodes[at + ROW] = row;
    nodes[at + PARENT] = parent;
    nodes[at + FROM] = from;
    nodes[at + TO] = to;
  }
}

function swap(numbers: Float64Array, a: number, b: number): void {
  const held = numbers[a];
  numbers[a] = numbers[b];
  numbers[b] = held;
}
