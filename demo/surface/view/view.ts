import type { JobOptions } from 'webgpu-splines';
import type { Scene } from '../scene.js';

export type Vector = readonly [x: number, y: number, z: number];

/** A place on the canvas, or a move across it, in CSS pixels from the top left. */
export type Pixel = readonly [x: number, y: number];

/** The settings that change the picture without a new fit or a new mesh. */
export interface Look {
  readonly exaggeration: number;
  readonly contours: boolean;
  readonly points: boolean;
  readonly residuals: boolean;
}

/** A way to show a surface on the canvas. */
export interface View {
  /** How to steer it, in a few words. */
  readonly help: string;
  /** Gets ready to show a scene, and returns the function that switches to it at once. */
  prepare(scene: Scene, maxDistance: number | undefined, job: JobOptions): Promise<() => void>;
  /** Draws a frame, and resolves when it is done. */
  draw(look: Look): Promise<void>;
  /** The point of the surface under a pixel, in the data's coordinates. */
  pick(pixel: Pixel, look: Look): Vector | undefined;
  turn(move: Pixel): void;
  pan(move: Pixel): void;
  zoom(factor: number): void;
  reset(): void;
}

/** Gives the canvas a pixel for each of the screen's, up to `density` for each CSS pixel. */
export function fitCanvas(canvas: HTMLCanvasElement, density: number): void {
  const scale = Math.min(devicePixelRatio, density);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
    Math.max(1, Math.round(scale * side)),
  );
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}
