// The camera works in world units (see world.ts).
import { clamp } from '../../shared/numbers.js';
import type { Pixel, Vector } from '../view/view.js';
import { along, dot, eachAxis } from './world.js';

/** The point in the middle of the picture, and how far away it is. */
interface Aim {
  readonly target: Vector;
  readonly distance: number;
}

/** Where the camera looks. The three directions have length 1. */
export interface Pose extends Aim {
  readonly yaw: number;
  readonly right: Vector;
  readonly up: Vector;
  readonly forward: Vector;
}

export interface Ray {
  readonly start: Vector;
  readonly direction: Vector;
}

const HOME_YAW: number = -0.58;
const HOME_PITCH: number = 0.56;
/** The distance at which half the picture's height spans one unit. */
const FOCAL: number = 3.2;
const RADIANS_PER_PIXEL: number = 0.006;
/** A plan has the heights within this of the target's. */
const PLAN_DEPTH: number = 32;
const FARTHEST: number = 12;

function directions(yaw: number, pitch: number): Omit<Pose, keyof Aim> {
  const [sin, cos, rise, run] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  return {
    yaw,
    right: [cos, sin, 0],
    up: [-sin * rise, cos * rise, run],
    forward: [-sin * run, cos * run, -rise],
  };
}

/** Circles a target, from a distance at which the whole subject is in sight until the visitor moves. */
export class Camera {
  /** The corners of what has to be in sight. */
  subject: readonly Vector[] = [];
  /** The least distance to zoom to. */
  nearest: number = 0;
  /** Whether it looks straight down, north up, with no perspective. */
  plan: boolean = false;
  readonly #canvas: HTMLElement;
  #yaw: number = HOME_YAW;
  #pitch: number = HOME_PITCH;
  #aim: Aim | undefined;

  constructor(canvas: HTMLElement) {
    this.#canvas = canvas;
  }

  get pose(): Pose {
    return {
      ...(this.plan ? directions(0, Math.PI / 2) : directions(this.#yaw, this.#pitch)),
      ...(this.#aim ?? this.#home),
    };
  }

  /** The world units in a CSS pixel at the target. */
  get perPixel(): number {
    return (2 * this.pose.distance) / FOCAL / this.#canvas.clientHeight;
  }

  /** The rows of the matrix from offsets from the target to clip coordinates. Depth is reversed, and has no far plane. */
  get rows(): number[][] {
    const { right, up, forward, distance } = this.pose;
    const [focalX, focalY] = this.#focal;
    return [
      [...right.map((part) => focalX * part), 0],
      [...up.map((part) => focalY * part), 0],
      this.plan ? [0, 0, distance / PLAN_DEPTH / 2, distance / 2] : [0, 0, 0, distance / 1000],
      this.plan ? [0, 0, 0, distance] : [...forward, distance],
    ];
  }

  ray([x, y]: Pixel): Ray {
    const { right, up, forward, target, distance } = this.pose;
    const { clientWidth, clientHeight } = this.#canvas;
    const beside = along(
      along(target, right, (x - clientWidth / 2) * this.perPixel),
      up,
      (clientHeight / 2 - y) * this.perPixel,
    );
    if (this.plan) return { start: along(beside, forward, -PLAN_DEPTH), direction: forward };
    const start = along(target, forward, -distance);
    return { start, direction: eachAxis((axis) => (beside[axis] - start[axis]) / distance) };
  }

  turn([x, y]: Pixel): void {
    this.#yaw -= RADIANS_PER_PIXEL * x;
    this.#pitch = clamp(this.#pitch + RADIANS_PER_PIXEL * y, 0.05, Math.PI / 2);
  }

  /** Slides over the ground. */
  pan([x, y]: Pixel): void {
    const { target, distance, yaw, forward: sight } = this.pose;
    const { right, forward } = directions(yaw, 0);
    const ahead = (y * this.perPixel) / Math.max(0.3, -sight[2]);
    this.#aim = { target: along(along(target, right, -x * this.perPixel), forward, ahead), distance };
  }

  /** Moves along the line to `anchor`, which so keeps its place in the picture. */
  zoom(factor: number, anchor: Vector): void {
    const { target, distance } = this.pose;
    const share =
      clamp(distance / factor, Math.min(this.nearest, distance), Math.max(FARTHEST, distance)) / distance;
    this.#aim = { target: along(anchor, along(target, anchor, -1), share), distance: share * distance };
  }

  /** Takes a point in the middle of the picture for the target. The picture stays as it is. */
  focus(point: Vector): void {
    const { target, distance, forward } = this.pose;
    this.#aim = {
      target: point,
      distance: this.plan ? distance : distance + dot(along(point, target, -1), forward),
    };
  }

  /** Rises, still facing the target, until the eye is clear of the ground. */
  clear(heightAt: (point: Vector) => number): void {
    for (; !this.plan && this.#pitch < Math.PI / 2; this.#pitch = Math.min(this.#pitch + 0.01, Math.PI / 2)) {
      const { target, forward, distance } = this.pose;
      const eye = along(target, forward, -distance);
      if (!(eye[2] < heightAt(eye) + distance / 50)) return;
    }
  }

  /** Keeps the target on the same spot when the world is measured anew. */
  carry(convert: (point: Vector) => Vector, zoom: number): void {
    this.#aim &&= { target: convert(this.#aim.target), distance: this.#aim.distance * zoom };
  }

  reset(): void {
    [this.#yaw, this.#pitch, this.#aim] = [HOME_YAW, HOME_PITCH, undefined];
  }

  get #focal(): readonly [x: number, y: number] {
    return [(FOCAL * this.#canvas.clientHeight) / this.#canvas.clientWidth, FOCAL];
  }

  /** It is worked out for the home angles, or the picture would swell and shrink as it turns. */
  get #home(): Aim {
    const { right, up, forward } = this.plan ? directions(0, Math.PI / 2) : directions(HOME_YAW, HOME_PITCH);
    const [focalX, focalY] = this.#focal;
    const middle = this.subject.reduce(
      (sum, corner) => along(sum, corner, 1 / this.subject.length),
      [0, 0, 0],
    );
    // Perspective enlarges the near half, so a target a little nearer than the middle centres the picture.
    const target = along(middle, directions(HOME_YAW, 0).forward, this.plan ? 0 : -0.13);
    const distances = this.subject.map((corner) => {
      const offset = along(corner, target, -1);
      const [across, high] = [focalX * Math.abs(dot(offset, right)), focalY * Math.abs(dot(offset, up))];
      // A plan leaves room above and below for the labels.
      return this.plan
        ? Math.max(1.08 * across, 1.3 * high)
        : 1.08 * Math.max(across, high) - dot(offset, forward);
    });
    return { target, distance: Math.max(1, ...distances) };
  }
}
