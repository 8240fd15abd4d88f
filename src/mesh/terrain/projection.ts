import { SplineError, show } from '../../core/errors.js';
import { checkObject, type Interval, positive } from '../../core/options.js';
import type { TerrainView } from './types.js';

/** The extent of a tile along x, y and z. */
export type Box = readonly [x: Interval, y: Interval, z: Interval];

/** The most pixels by which a point moves on the screen for a unit of x, of y and of z. */
export type Rates = readonly [x: number, y: number, z: number];

/** What a camera makes of boxes. Clip coordinates are (X, Y, ·, W), and the screen shows X / W and Y / W. */
export class Projection {
  /** The rates where W is 1, anywhere on the screen. Only their ratios mean something. */
  readonly proportions: Rates;
  readonly #matrix: readonly number[];
  readonly #halfSize: readonly [number, number];

  constructor(view: TerrainView) {
    checkObject('view', view);
    this.#matrix = Array.from(view.matrix ?? []);
    if (this.#matrix.length !== 16 || !this.#matrix.every(Number.isFinite)) {
      throw new SplineError(
        'invalid-argument',
        `matrix must hold 16 finite numbers, but is ${show(view.matrix)}`,
      );
    }
    this.#halfSize = [positive('width', view.width) / 2, positive('height', view.height) / 2];
    this.proportions = this.#rates([-1, 1], [-1, 1], 1);
  }

  /** The rates over the part of a box that is in sight, or nothing if none is. */
  ratesIn(box: Box): Rates | undefined {
    const m = this.#matrix;
    const across: [number, number] = [Infinity, -Infinity];
    const up: [number, number] = [Infinity, -Infinity];
    let nearest = Infinity;
    // One bit for each side of the frustum that all corners are beyond.
    let beyond = 0b11111;
    for (let corner = 0; corner < 8; corner++) {
      const x = box[0][corner & 1];
      const y = box[1][(corner >> 1) & 1];
      const z = box[2][corner >> 2];
      const X = m[0] * x + m[4] * y + m[8] * z + m[12];
      const Y = m[1] * x + m[5] * y + m[9] * z + m[13];
      const W = m[3] * x + m[7] * y + m[11] * z + m[15];
      beyond &= +(X < -W) | (+(X > W) << 1) | (+(Y < -W) << 2) | (+(Y > W) << 3) | (+(W <= 0) << 4);
      nearest = Math.min(nearest, W);
      include(across, X / W);
      include(up, Y / W);
    }
    if (beyond !== 0) return undefined;
    return nearest > 0 ? this.#rates(across, up, nearest) : [Infinity, Infinity, Infinity];
  }

  /** By the quotient rule, X / W changes at the rate (X′ − W′ X / W) / W, which is largest at an end of its range. */
  #rates(across: Interval, up: Interval, nearest: number): Rates {
    const m = this.#matrix;
    const rate = (axis: number): number => {
      const along = (row: number, [min, max]: Interval): number => {
        const [change, recession] = [m[4 * axis + row], m[4 * axis + 3]];
        return (
          this.#halfSize[row] *
          Math.max(Math.abs(change - recession * min), Math.abs(change - recession * max))
        );
      };
      return Math.sqrt(along(0, across) ** 2 + along(1, up) ** 2) / nearest;
    };
    return [rate(0), rate(1), rate(2)];
  }
}

/** Widens a range to a place on the screen, or to the nearest edge of it. */
function include(range: [number, number], place: number): void {
  const onScreen = Math.min(Math.max(place, -1), 1);
  range[0] = Math.min(range[0], onScreen);
  range[1] = Math.max(range[1], onScreen);
}
