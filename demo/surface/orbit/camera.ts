// The camera works in world units: the domain's longer side is 1, its centre is at 0, and z is up.
import { clamp } from '../../shared/numbers.js';
import type { Pixel, Vector } from '../view/view.js';

/** Where the camera is and where it looks. The three directions have length 1. */
export interface Pose {
  readonly eye: Vector;
  readonly right: Vector;
  readonly up: Vector;
  readonly forward: Vector;
  /** The factors from a direction's slope to clip coordinates. */
  readonly focal: readonly [x: number, y: number];
}

const HOME_YAW: number = -0.58;
const HOME_PITCH: number = 0.56;
const FOCAL: number = 3.6;
const RADIANS_PER_PIXEL: number = 0.006;

/** `point + distance · direction` */
export function along(point: Vector, direction: Vector, distance: number): Vector {
  const [x, y, z] = point.map((value, axis) => value + distance * direction[axis]);
  return [x, y, z];
}

function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

function directions(yaw: number, pitch: number): Pick<Pose, 'right' | 'up' | 'forward'> {
  const [sin, cos, rise, run] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  return {
    right: [cos, sin, 0],
    up: [-sin * rise, cos * rise, run],
    forward: [-sin * run, cos * run, -rise],
  };
}

/** Circles a target, from a distance at which the whole subject is in sight until the visitor zooms. */
export class Camera {
  /** The corners of what has to be in sight. */
  subject: readonly Vector[] = [];
  readonly #canvas: HTMLElement;
  #yaw: number = HOME_YAW;
  #pitch: number = HOME_PITCH;
  #zoom: number = 1;
  #shift: Vector = [0, 0, 0];

  constructor(canvas: HTMLElement) {
    this.#canvas = canvas;
  }

  get pose(): Pose {
    const axes = directions(this.#yaw, this.#pitch);
    const { target, distance } = this.#framing;
    const eye = along(along(target, this.#shift, 1), axes.forward, -distance / this.#zoom);
    return { ...axes, eye, focal: this.#focal };
  }

  /** The direction from the eye through a pixel. */
  ray([x, y]: Pixel): Vector {
    const { right, up, forward, focal } = this.pose;
    const sideways = along(forward, right, ((2 * x) / this.#canvas.clientWidth - 1) / focal[0]);
    return along(sideways, up, (1 - (2 * y) / this.#canvas.clientHeight) / focal[1]);
  }

  turn([x, y]: Pixel): void {
    this.#yaw -= RADIANS_PER_PIXEL * x;
    this.#pitch = clamp(this.#pitch + RADIANS_PER_PIXEL * y, 0.05, Math.PI / 2);
  }

  /** Slides over the ground, so that the target stays near the surface. */
  pan([x, y]: Pixel): void {
    const perPixel = (2 * this.#framing.distance) / this.#zoom / FOCAL / this.#canvas.clientHeight;
    const { right, forward } = directions(this.#yaw, 0);
    const foreshortening = Math.max(0.3, Math.sin(this.#pitch));
    this.#shift = along(along(this.#shift, right, -x * perPixel), forward, (y * perPixel) / foreshortening);
  }

  zoom(factor: number): void {
    this.#zoom = clamp(this.#zoom * factor, 0.4, 24);
  }

  reset(): void {
    [this.#yaw, this.#pitch, this.#zoom, this.#shift] = [HOME_YAW, HOME_PITCH, 1, [0, 0, 0]];
  }

  get #focal(): Pose['focal'] {
    return [(FOCAL * this.#canvas.clientHeight) / this.#canvas.clientWidth, FOCAL];
  }

  /** It is worked out for the home angles, or the picture would swell and shrink as it turns. */
  get #framing(): { target: Vector; distance: number } {
    const { right, up, forward } = directions(HOME_YAW, HOME_PITCH);
    const [focalX, focalY] = this.#focal;
    const middle = this.subject.reduce(
      (sum, corner) => along(sum, corner, 1 / this.subject.length),
      [0, 0, 0],
    );
    // Perspective enlarges the near half, so a target a little nearer than the middle centres the picture.
    const target = along(middle, directions(HOME_YAW, 0).forward, -0.13);
    const distances = this.subject.map((corner) => {
      const offset = along(corner, target, -1);
      const reach = Math.max(focalX * Math.abs(dot(offset, right)), focalY * Math.abs(dot(offset, up)));
      return 1.08 * reach - dot(offset, forward);
    });
    return { target, distance: Math.max(1, ...distances) };
  }
}
