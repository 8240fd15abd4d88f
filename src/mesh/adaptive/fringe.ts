import type { Interval } from '../../core/options.js';
import type { HeightField, MeshAxis } from '../height-field.js';
import type { Trim } from '../trim.js';
import { nextEdge, type Triangulation } from './triangulation.js';

/**
 * The longest edge, in cells, where a triangle may straddle the border of the mask. The outline's are
 * shorter, so that they never have to be split for a triangle's sake.
 */
const LONGEST: number = 1.5;
const LONGEST_ON_OUTLINE: number = 1;

/** A polygon is followed as if the domain had at least this many cells along a side. */
const FEWEST_CELLS: number = 512;

type Point = { x: number; y: number };

/** Makes an adaptive mesh fine enough to follow a mask, however flat the surface is there. */
export class Fringe {
  readonly #field: HeightField;
  readonly #trim: Trim;
  readonly #triangulation: Triangulation;
  readonly #cell: readonly [width: number, height: number];

  constructor(field: HeightField, trim: Trim, triangulation: Triangulation, cell: readonly [number, number]) {
    this.#field = field;
    this.#trim = trim;
    this.#triangulation = triangulation;
    const { x, y } = field;
    this.#cell = trim.region
      ? [Math.min(cell[0], x.extent / FEWEST_CELLS), Math.min(cell[1], y.extent / FEWEST_CELLS)]
      : cell;
  }

  keeps(vertex: number): boolean {
    const { x, y } = this.#triangulation;
    return this.#trim.keeps(this.#field.x.coordinateOf(x[vertex]), this.#field.y.coordinateOf(y[vertex]));
  }

  keepsTriangle(triangle: number): boolean {
    const { starts } = this.#triangulation;
    return (
      this.keeps(starts[3 * triangle]) &&
      this.keeps(starts[3 * triangle + 1]) &&
      this.keeps(starts[3 * triangle + 2])
    );
  }

  /** The middle of an edge of the outline, if it is too long. */
  splitOfOutline(a: number, b: number): Point | undefined {
    return this.#squaredLength(a, b) > LONGEST_ON_OUTLINE ** 2 ? this.#middle(a, b) : undefined;
  }

  /** The middle of the longest edge of a triangle, if it is too long and the border may cross the triangle. */
  splitOfTriangle(triangle: number): Point | undefined {
    const { starts } = this.#triangulation;
    let longest = LONGEST ** 2;
    let split: Point | undefined;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const length = this.#squaredLength(starts[edge], starts[nextEdge(edge)]);
      if (length <= longest) continue;
      longest = length;
      split = this.#middle(starts[edge], starts[nextEdge(edge)]);
    }
    return split && this.#isMixed(triangle) ? split : undefined;
  }

  /** Whether the box around a triangle has both kept and dropped parts. */
  #isMixed(triangle: number): boolean {
    const { starts, x, y } = this.#triangulation;
    const [a, b, c] = [starts[3 * triangle], starts[3 * triangle + 1], starts[3 * triangle + 2]];
    const span = (axis: MeshAxis, offsets: number[]): Interval => [
      axis.coordinateOf(Math.min(offsets[a], offsets[b], offsets[c])),
      axis.coordinateOf(Math.max(offsets[a], offsets[b], offsets[c])),
    ];
    return this.#trim.isMixed({ x: span(this.#field.x, x), y: span(this.#field.y, y) });
  }

  #squaredLength(a: number, b: number): number {
    const { x, y } = this.#triangulation;
    return ((x[b] - x[a]) / this.#cell[0]) ** 2 + ((y[b] - y[a]) / this.#cell[1]) ** 2;
  }

  #middle(a: number, b: number): Point {
    const { x, y } = this.#triangulation;
    return { x: (x[a] + x[b]) / 2, y: (y[a] + y[b]) / 2 };
  }
}
