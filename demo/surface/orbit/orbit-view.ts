import type { Engine, JobOptions } from 'webgpu-splines';
import { clamp, lengthOf } from '../../shared/numbers.js';
import type { Scene } from '../scene.js';
import { fitCanvas, type Look, type Pixel, type Vector, type View } from '../view/view.js';
import { Camera } from './camera.js';
import { buildModel, destroyModel, type Model } from './model.js';
import { intersect } from './pick.js';
import { Renderer } from './renderer.js';

/** The block's thickness under its lowest edge, in world units. */
const PLINTH: number = 0.015;

/** The surface in three dimensions, drawn by WebGPU straight from the engine's tessellation buffers. */
export class OrbitView implements View {
  readonly help: string = 'Drag or arrows to orbit · Shift to pan · Scroll or + − to zoom';
  readonly #canvas: HTMLCanvasElement;
  readonly #engine: Engine;
  readonly #device: GPUDevice;
  readonly #mostSegments: number;
  readonly #camera: Camera;
  readonly #renderer: Renderer;
  #model: Model | undefined;

  /** A software adapter gets a coarser mesh, to keep it moving. */
  constructor(canvas: HTMLCanvasElement, engine: Engine, software: boolean) {
    if (!engine.device) throw new Error('the orbit view needs an engine on the GPU');
    this.#canvas = canvas;
    this.#engine = engine;
    this.#device = engine.device;
    this.#mostSegments = software ? 480 : 1536;
    this.#camera = new Camera(canvas);
    this.#renderer = new Renderer(engine.device, canvas);
  }

  async prepare(scene: Scene, maxDistance: number | undefined, job: JobOptions): Promise<() => void> {
    const model = await buildModel(
      this.#engine,
      this.#device,
      { scene, maxDistance },
      this.#mostSegments,
      job,
    );
    return (): void => {
      if (this.#model) destroyModel(this.#model);
      this.#model = model;
      const [x, y] = halfSize(scene);
      const top = (lengthOf(scene.heights) * scene.exaggeration) / scene.size;
      this.#camera.subject = [-x, x].flatMap((u) =>
        [-y, y].flatMap((v) => [-PLINTH, top].map((w): Vector => [u, v, w])),
      );
    };
  }

  async draw(look: Look): Promise<void> {
    if (!this.#model) return;
    fitCanvas(this.#canvas, 2);
    await this.#renderer.draw(this.#model, this.#frame(this.#model, look), look.points || look.residuals);
  }

  pick(pixel: Pixel, look: Look): Vector | undefined {
    if (!this.#model) return undefined;
    const { scene, origin, maxDistance } = this.#model;
    const scale = worldScale(scene, look);
    const inData = ([x, y, z]: Vector, [x0, y0, z0]: Vector): Vector => [
      x0 + x / scale[0],
      y0 + y / scale[1],
      z0 + z / scale[2],
    ];
    const eye = inData(this.#camera.pose.eye, origin);
    return intersect(scene.spline, maxDistance, eye, inData(this.#camera.ray(pixel), [0, 0, 0]));
  }

  turn(move: Pixel): void {
    this.#camera.turn(move);
  }

  pan(move: Pixel): void {
    this.#camera.pan(move);
  }

  zoom(factor: number): void {
    this.#camera.zoom(factor);
  }

  reset(): void {
    this.#camera.reset();
  }

  /** The numbers of `Frame` in scene.wgsl. */
  #frame({ scene, origin, points, lowestEdge }: Model, look: Look): number[] {
    const { eye, right, up, forward, focal } = this.#camera.pose;
    const { clientWidth, clientHeight } = this.#canvas;
    const scale = worldScale(scene, look);
    // Points shrink as they crowd, and grow as the camera nears. The radius is in CSS pixels.
    const spacing = (clientHeight * focal[1]) / 2 / Math.hypot(...eye) / Math.sqrt(points.count);
    const radius = clamp((look.residuals ? 0.36 : 0.2) * spacing, look.residuals ? 1 : 0.6, 4);
    // biome-ignore format: one line for each 16 bytes
    return [
      ...eye, lengthOf(scene.heights),
      ...right, look.contours ? scene.contourStep : 0,
      ...up, (origin[2] / scene.contourStep) % 5,
      ...forward, look.residuals ? scene.residualLimit : 0,
      ...scale, lowestEdge * scale[2] - PLINTH,
      ...focal, ...halfSize(scene),
      (2 * radius) / clientWidth, (2 * radius) / clientHeight,
    ];
  }
}

function worldScale({ size }: Scene, { exaggeration }: Look): Vector {
  return [1 / size, 1 / size, exaggeration / size];
}

function halfSize({ spline, size }: Scene): number[] {
  return [spline.domain.x, spline.domain.y].map((side) => lengthOf(side) / size / 2);
}
