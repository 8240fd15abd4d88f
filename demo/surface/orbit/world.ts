import { lengthOf, within } from '../../shared/numbers.js';
import type { Scene } from '../scene.js';
import type { Vector } from '../view/view.js';

/** The camera's space: the domain's longer side is 1, its centre is at 0, and z is up and exaggerated. */
export class World {
  /** The data's point at 0: the centre of the domain, at the bottom of the colour scale. */
  readonly origin: Vector;
  /** From the data's units to the world's. */
  readonly scale: Vector;
  /** Half the domain's sides, and the top of the colour scale. */
  readonly reach: Vector;

  constructor({ spline: { domain }, heights, units, size }: Scene, exaggeration: number) {
    const [x, y, z] = units.lengths.map((length) => length / size);
    this.origin = [within(domain.x, 0.5), within(domain.y, 0.5), heights[0]];
    this.scale = [x, y, z * exaggeration];
    this.reach = [
      (x * lengthOf(domain.x)) / 2,
      (y * lengthOf(domain.y)) / 2,
      z * exaggeration * lengthOf(heights),
    ];
  }

  toData(point: Vector): Vector {
    return eachAxis((axis) => this.origin[axis] + point[axis] / this.scale[axis]);
  }

  fromData(point: Vector): Vector {
    return eachAxis((axis) => (point[axis] - this.origin[axis]) * this.scale[axis]);
  }
}

export function eachAxis(part: (axis: number) => number): Vector {
  return [part(0), part(1), part(2)];
}

/** `point + distance · direction` */
export function along(point: Vector, direction: Vector, distance: number): Vector {
  return eachAxis((axis) => point[axis] + distance * direction[axis]);
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
