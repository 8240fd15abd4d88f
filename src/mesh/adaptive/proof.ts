// Proves that a surface stays near a flat triangle, or finds a point where it does not.
//
// The error e is the surface minus the triangle's plane, so it has the second derivatives of the surface.
// Any point of a convex polygon is a weighted mean of its corners. Expand e about that point and take the
// same mean: the slopes cancel, and if the polygon fits a box of w × h inside one cell, then
//
//     |e| ≤ (the largest |e| at a corner) + (w² max|sxx| + 2wh max|sxy| + h² max|syy|) / 8.
//
// The triangle is cut along the lines of the cells, and then in halves, until that settles every part.
import { Pieces } from '../../core/curve/pieces.js';
import type { CurvedCells } from './curvature.js';

/** The height of the surface, with all three coordinates measured from the origin of the mesh. */
export type Height = (x: number, y: number) => number;

export type Verdict = 'proven' | 'refuted' | 'pending';

/** A corner of a polygon is x, y, the height of the plane, and the size of the error. */
const CORNER: number = 4;

/** The stretch of the current polygon along one axis. */
class Extent {
  min: number = 0;
  max: number = 0;
  /** The first and the last piece that it overlaps. */
  first: number = 0;
  last: number = 0;
  readonly #pieces: Pieces;

  constructor(breaks: Float64Array, origin: number) {
    this.#pieces = new Pieces(
      breaks.map((at) => at - origin),
      0,
    );
  }

  /** The cell of the first piece. */
  get cell(): number {
    return this.#pieces.spans[this.first];
  }

  /** Its length, in units of the first piece. */
  get length(): number {
    return ((this.max - this.min) * this.#pieces.scales[this.first]) / 2;
  }

  /** Where to cut: between pieces if there are several. */
  get middle(): number {
    const { first, last } = this;
    return last > first ? this.#pieces.breaks[(first + last + 1) >> 1] : (this.min + this.max) / 2;
  }

  measure(numbers: Float64Array, from: number, to: number): void {
    let min = numbers[from];
    let max = min;
    for (let at = from + CORNER; at < to; at += CORNER) {
      if (numbers[at] < min) min = numbers[at];
      if (numbers[at] > max) max = numbers[at];
    }
    this.min = min;
    this.max = max;
    this.first = this.#pieces.locate(min);
    this.last = this.#pieces.locate(max);
    if (this.last > this.first && this.#pieces.breaks[this.last] === max) this.last--;
  }
}

export class Proof {
  /** The point with the largest error that has been probed since `start`. */
  readonly worst: { x: number; y: number; error: number } = { x: 0, y: 0, error: 0 };
  /** The number of heights evaluated so far, as a measure of time. */
  work: number = 0;
  readonly #height: Height;
  readonly #cells: CurvedCells;
  readonly #x: Extent;
  readonly #y: Extent;
  /** The corners of the polygons that are not settled, and where each polygon starts. */
  #corners: Float64Array = new Float64Array(256);
  #top: number = 0;
  readonly #starts: number[] = [];
  /** The curvature of the cell that was last needed. */
  readonly #bounds: Float64Array = new Float64Array(3);
  #boundedCell: number = -1;

  constructor(height: Height, cells: CurvedCells, origin: readonly number[]) {
    this.#height = height;
    this.#cells = cells;
    this.#x = new Extent(cells.breaks[0], origin[0]);
    this.#y = new Extent(cells.breaks[1], origin[1]);
  }

  /** Begins with an empty polygon. */
  start(): void {
    this.worst.error = this.#top = 0;
    this.#starts.length = 1;
    this.#starts[0] = 0;
  }

  /** Adds a vertex of the triangle, or an end of an edge. The mesh will round its height to float32. */
  addVertex(x: number, y: number, height: number): void {
    this.#push(x, y, Math.fround(height), Math.abs(height - Math.fround(height)));
  }

  /** Probes the point with the weights `b` and `c` on the second and the last vertex. */
  sample(b: number, c: number): void {
    const corners = this.#corners;
    const last = this.#top - CORNER;
    const mix = (at: number): number =>
      corners[at] + b * (corners[CORNER + at] - corners[at]) + c * (corners[last + at] - corners[at]);
    this.#probe(mix(0), mix(1), mix(2));
  }

  /**
   * Works until the error is proven to be within `limit`, or is seen above `alarm`, or `work` reaches `pauseAt`.
   * The gap between alarm and limit is what makes the cutting end.
   */
  advance(alarm: number, limit: number, pauseAt: number): Verdict {
    while (this.worst.error <= alarm) {
      const start = this.#starts.at(-1);
      if (start === undefined) return 'proven';
      if (this.work >= pauseAt) return 'pending';
      const axis = this.#axisToCut(start, limit);
      if (axis !== undefined) this.#cut(start, axis);
      else this.#top = this.#starts.pop() as number;
    }
    return 'refuted';
  }

  /** 0 for x or 1 for y; nothing if the top polygon is within `limit`. */
  #axisToCut(start: number, limit: number): number | undefined {
    const x = this.#x;
    const y = this.#y;
    const corners = this.#corners;
    x.measure(corners, start, this.#top);
    y.measure(corners, start + 1, this.#top);
    if (x.last > x.first || y.last > y.first) return +(y.last - y.first > x.last - x.first);

    const bounds = this.#boundsOf(x.cell, y.cell);
    const inX = bounds[0] * x.length ** 2;
    const inY = bounds[2] * y.length ** 2;
    const bulge = (inX + 2 * bounds[1] * x.length * y.length + inY) / 8;
    for (let at = start + 3; at < this.#top; at += CORNER) {
      if (corners[at] + bulge > limit) return +(inX === inY ? y.length > x.length : inY > inX);
    }
    return undefined;
  }

  #boundsOf(column: number, row: number): Float64Array {
    const cell = row * this.#cells.breaks[0].length + column;
    if (cell !== this.#boundedCell) this.#cells.bound(column, row, this.#bounds);
    this.#boundedCell = cell;
    return this.#bounds;
  }

  /** Replaces the top polygon by its parts on either side of a line. */
  #cut(start: number, axis: number): void {
    const line = (axis === 0 ? this.#x : this.#y).middle;
    const end = this.#top;
    // Each edge adds at most two corners to the outline, and each part has at most all of those.
    this.#reserve(6 * (end - start));
    const corners = this.#corners;

    // First the outline, with corners added where it crosses the line.
    for (let from = end - CORNER, to = start; to < end; from = to, to += CORNER) {
      const before = corners[from + axis] - line;
      const after = corners[to + axis] - line;
      if ((before < 0 && after > 0) || (before > 0 && after < 0)) {
        const share = before / (before - after);
        const x = axis === 0 ? line : corners[from] + share * (corners[to] - corners[from]);
        const y = axis === 1 ? line : corners[from + 1] + share * (corners[to + 1] - corners[from + 1]);
        const plane = corners[from + 2] + share * (corners[to + 2] - corners[from + 2]);
        this.#push(x, y, plane, this.#probe(x, y, plane));
      }
      this.#copy(to);
    }
    const parts = this.#top;
    for (let at = end; at < parts; at += CORNER) if (corners[at + axis] <= line) this.#copy(at);
    this.#starts.push(start + this.#top - parts);
    for (let at = end; at < parts; at += CORNER) if (corners[at + axis] >= line) this.#copy(at);
    const last = this.#top;
    this.#top = start;
    for (let at = parts; at < last; at += CORNER) this.#copy(at);
  }

  #probe(x: number, y: number, plane: number): number {
    const { worst } = this;
    const error = Math.abs(this.#height(x, y) - plane);
    this.work++;
    if (error > worst.error) {
      worst.x = x;
      worst.y = y;
      worst.error = error;
    }
    return error;
  }

  #copy(at: number): void {
    const corners = this.#corners;
    this.#push(corners[at], corners[at + 1], corners[at + 2], corners[at + 3]);
  }

  #push(x: number, y: number, plane: number, error: number): void {
    const corners = this.#corners;
    const at = this.#top;
    corners[at] = x;
    corners[at + 1] = y;
    corners[at + 2] = plane;
    corners[at + 3] = error;
    this.#top = at + CORNER;
  }

  #reserve(count: number): void {
    if (this.#top + count <= this.#corners.length) return;
    const grown = new Float64Array(2 * (this.#top + count));
    grown.set(this.#corners);
    this.#corners = grown;
  }
}
