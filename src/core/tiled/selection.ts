// Some of a call's queries, which can be parted along a line until each part lies in one window.
import type { Interval } from '../options.js';
import type { Domain } from '../scattered/frame.js';

/** Query points, or the lines of a grid. None is NaN. */
export interface Selection {
  readonly kind: 'points' | 'grid';
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The number of results. */
  readonly size: number;
  /** Those below `edge` along an axis, and the rest. This may reorder the queries. */
  split(axis: 'x' | 'y', edge: number): [Selection, Selection];
  /** Two parts of about equal size. */
  halves(): [Selection, Selection];
  /** The least rectangle that holds them. */
  bounds(): Domain;
  /** For each result, its index in the whole call. */
  places(): Uint32Array;
  /** For each result, its position. */
  points(): Readonly<Record<'x' | 'y', Float64Array>>;
}

/** A copy of the points that are `kept`. Those that have a NaN are no longer kept. */
export function selectPoints(x: Float64Array, y: Float64Array, kept: Uint8Array): Selection {
  const [xs, ys, places] = [
    new Float64Array(x.length),
    new Float64Array(x.length),
    new Uint32Array(x.length),
  ];
  let size = 0;
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i]) || Number.isNaN(y[i])) kept[i] = 0;
    xs[size] = x[i];
    ys[size] = y[i];
    places[size] = i;
    size += kept[i];
  }
  return pointSelection(xs.subarray(0, size), ys.subarray(0, size), places.subarray(0, size));
}

/** The nodes of a grid. Those on a NaN line are no longer `kept`. */
export function selectNodes(x: Float64Array, y: Float64Array, kept: Uint8Array): Selection {
  const lost = [...x.keys()].filter((i) => Number.isNaN(x[i]));
  for (let j = 0; j < y.length; j++) {
    if (Number.isNaN(y[j])) kept.fill(0, j * x.length, (j + 1) * x.length);
    else for (const i of lost) kept[j * x.length + i] = 0;
  }
  return gridSelection(sortedLines(x, 1), sortedLines(y, x.length));
}

function pointSelection(x: Float64Array, y: Float64Array, places: Uint32Array): Selection {
  const cut = (at: number): [Selection, Selection] => [
    pointSelection(x.subarray(0, at), y.subarray(0, at), places.subarray(0, at)),
    pointSelection(x.subarray(at), y.subarray(at), places.subarray(at)),
  ];
  return {
    kind: 'points',
    x,
    y,
    size: x.length,
    split: (axis, edge) => cut(axis === 'x' ? partition(x, y, places, edge) : partition(y, x, places, edge)),
    halves: () => cut(x.length >> 1),
    bounds: () => ({ x: rangeOf(x), y: rangeOf(y) }),
    places: () => places,
    points: () => ({ x, y }),
  };
}

/** Moves the keys below `edge` to the front, and counts them. Swapping always spares a branch that fails often. */
function partition(keys: Float64Array, others: Float64Array, places: Uint32Array, edge: number): number {
  let below = 0;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const other = others[i];
    const place = places[i];
    keys[i] = keys[below];
    others[i] = others[below];
    places[i] = places[below];
    keys[below] = key;
    others[below] = other;
    places[below] = place;
    below += +(key < edge);
  }
  return below;
}

function rangeOf(values: Float64Array): Interval {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < min) min = values[i];
    if (values[i] > max) max = values[i];
  }
  return [min, max];
}

/** Ascending grid lines, and what each adds to the index of a result. */
interface Lines {
  readonly at: Float64Array;
  readonly offsets: Uint32Array;
}

function sortedLines(given: Float64Array, stride: number): Lines {
  const order = [...given.keys()].filter((i) => !Number.isNaN(given[i])).sort((a, b) => given[a] - given[b]);
  return {
    at: Float64Array.from(order, (i) => given[i]),
    offsets: Uint32Array.from(order, (i) => i * stride),
  };
}

function gridSelection(columns: Lines, rows: Lines): Selection {
  const [x, y] = [columns.at, rows.at];
  const size = x.length * y.length;
  const cut = (axis: 'x' | 'y', index: number): [Selection, Selection] => {
    const { at, offsets } = axis === 'x' ? columns : rows;
    const part = (from: number, to?: number): Selection => {
      const lines = { at: at.subarray(from, to), offsets: offsets.subarray(from, to) };
      return axis === 'x' ? gridSelection(lines, rows) : gridSelection(columns, lines);
    };
    return [part(0, index), part(index)];
  };
  return {
    kind: 'grid',
    x,
    y,
    size,
    split: (axis, edge) => cut(axis, (axis === 'x' ? x : y).findLastIndex((line) => line < edge) + 1),
    halves: () => (y.length > 1 ? cut('y', y.length >> 1) : cut('x', x.length >> 1)),
    bounds: () => ({ x: [x[0], x[x.length - 1]], y: [y[0], y[y.length - 1]] }),
    places: () => outerSums(columns.offsets, rows.offsets),
    points(): Record<'x' | 'y', Float64Array> {
      const nodes = { x: new Float64Array(size), y: new Float64Array(size) };
      for (let j = 0; j < y.length; j++) {
        nodes.x.set(x, j * x.length);
        nodes.y.fill(y[j], j * x.length, (j + 1) * x.length);
      }
      return nodes;
    },
  };
}

function outerSums(columns: Uint32Array, rows: Uint32Array): Uint32Array {
  const sums = new Uint32Array(columns.length * rows.length);
  for (let j = 0, k = 0; j < rows.length; j++) {
    for (let i = 0; i < columns.length; i++) sums[k++] = rows[j] + columns[i];
  }
  return sums;
}

/** Cuts a selection into parts of at most `most` results. */
export function* piecesOf(selection: Selection, most: number): Generator<Selection> {
  if (selection.size <= most) yield selection;
  else for (const half of selection.halves()) yield* piecesOf(half, most);
}

/** Puts the `values` of a selection in their `places` among those of the whole call. */
export function scatter(
  values: Float64Array | Float32Array,
  places: Uint32Array,
  all: Float64Array | Float32Array,
): void {
  for (let i = 0; i < places.length; i++) all[places[i]] = values[i];
}
