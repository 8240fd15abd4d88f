import type { PointColumns } from '../points.js';

/** The most points on one side that count as strays rather than as a second survey. */
const MOST_STRAYS: number = 8;
/** A stray is farther from the other points than this many times their extent. */
const FAR: number = 3;

export interface Outlier {
  /** How far out the point lies, in the direction of its side. */
  readonly reach: number;
  readonly index: number;
  readonly x: number;
  readonly y: number;
}

/** Finds lone points that stretch the bounding box, and so leave the survey few of the cells. */
export class Strays {
  /** The outermost points towards −x, +x, −y and +y, the farthest first. */
  readonly #sides: Outlier[][] = [[], [], [], []];

  /** The points that another `Strays` needs, to take over all that this one has seen. */
  get outermost(): Outlier[] {
    return [...new Map(this.#sides.flat().map((point) => [point.index, point])).values()];
  }

  merge(outermost: readonly Outlier[]): void {
    for (const { index, x, y } of outermost) this.#insert(index, x, y);
  }

  /** `first` is the index of the first point. */
  add({ x, y }: PointColumns, first: number): this {
    let [left, right, bottom, top] = this.#bulk();
    // From both ends inwards: read straight through, sorted input would set a record with every point.
    for (let k = 0; k < x.length; k++) {
      const i = k & 1 ? x.length - 1 - (k >> 1) : k >> 1;
      if (x[i] >= left && x[i] <= right && y[i] >= bottom && y[i] <= top) continue;
      this.#insert(first + i, x[i], y[i]);
      [left, right, bottom, top] = this.#bulk();
    }
    return this;
  }

  /** `count` is the number of all points. */
  warnings(count: number, isTiled: boolean): string[] {
    if (count < 8 * MOST_STRAYS) return [];
    const [left, right, bottom, top] = this.#bulk();
    const gap = FAR * Math.max(right - left, top - bottom);
    const isStray = ({ x, y }: Outlier): boolean => Math.max(left - x, x - right, bottom - y, y - top) > gap;
    const outliers = this.outermost;
    const strays = outliers.filter(isStray).sort((a, b) => a.index - b.index);
    if (gap === 0 || strays.length === 0) return [];
    const others = outliers.filter((point) => !isStray(point));
    const span = (axis: 'x' | 'y'): string => {
      const values = others.map((point) => point[axis]);
      return `${axis}: [${Math.min(...values)}, ${Math.max(...values)}]`;
    };
    const names = strays.map(({ index, x, y }) => `point ${index} at (${x}, ${y})`).join(', ');
    return [
      `${names} ${strays.length > 1 ? 'lie' : 'lies'} far from the others, ${isTiled ? 'which fill little of the domain' : 'which get few of the cells'}; ` +
        `to fit those alone, set domain to { ${span('x')}, ${span('y')} }`,
    ];
  }

  /** The box that leaves out `MOST_STRAYS` points on each side. */
  #bulk(): number[] {
    return this.#sides.map((side, k) => (k & 1 ? 1 : -1) * (side[MOST_STRAYS]?.reach ?? -Infinity));
  }

  #insert(index: number, x: number, y: number): void {
    for (const [k, reach] of [-x, x, -y, y].entries()) {
      const side = this.#sides[k];
      if (reach <= side[MOST_STRAYS]?.reach) continue;
      side.push({ reach, index, x, y });
      side.sort((a, b) => b.reach - a.reach).splice(MOST_STRAYS + 1);
    }
  }
}
