import type { Engine } from 'webgpu-splines';
import { clamp, lengthOf, within } from '../../shared/numbers.js';
import type { Scene } from '../scene.js';
import { fitCanvas, type Look, type Pixel, type Vector, type View } from '../view/view.js';
import { paintMap, type Sheet } from './paint.js';

type Subject = Pick<Sheet, 'scene' | 'maxDistance'>;

/** The CSS pixels left free at the sides, and above and below for the title and the legend. */
const MARGIN: Pixel = [16, 84];
/** The most pixels to paint, so that a dense screen does not make the map slow. */
const MOST_PIXELS: number = 1_500_000;

/** The surface from above, for browsers without WebGPU. It is evaluated anew at each pixel, so any zoom is sharp. */
export class MapView implements View {
  readonly help: string = 'Drag or arrows to pan · Scroll or + − to zoom';
  readonly #canvas: HTMLCanvasElement;
  readonly #context: CanvasRenderingContext2D | null;
  readonly #engine: Engine;
  #subject: Subject | undefined;
  #painted: { sheet: Sheet; picture: ImageBitmap } | undefined;
  #painting: AbortController | undefined;
  #zoom: number = 1;
  /** From the middle of the canvas to the middle of the map, in CSS pixels. */
  #shift: Pixel = [0, 0];

  constructor(canvas: HTMLCanvasElement, engine: Engine) {
    this.#canvas = canvas;
    this.#context = canvas.getContext('2d');
    this.#engine = engine;
  }

  async prepare(scene: Scene, maxDistance: number | undefined): Promise<() => void> {
    return (): void => {
      this.#subject = { scene, maxDistance };
    };
  }

  /** Moves the last picture into place at once, and then paints a new one, unless the map moves again first. */
  async draw(look: Look): Promise<void> {
    if (!this.#subject) return;
    const { clientWidth, clientHeight } = this.#canvas;
    fitCanvas(this.#canvas, Math.sqrt(MOST_PIXELS / clientWidth / clientHeight));
    const sheet = this.#sheet(this.#subject, look);
    this.#showOn(sheet);
    this.#painting = new AbortController();
    const { signal } = this.#painting;
    try {
      const picture = await createImageBitmap(await paintMap(this.#engine, sheet, signal));
      this.#painted?.picture.close();
      this.#painted = { sheet, picture };
      this.#showOn(sheet);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  pick(pixel: Pixel): Vector | undefined {
    if (!this.#subject) return undefined;
    const { scene, maxDistance } = this.#subject;
    const [x, y] = this.#place(scene, pixel);
    const [z] = scene.spline.evaluate({ x: [x], y: [y] }, { maxDistance }).value;
    return Number.isNaN(z) ? undefined : [x, y, z];
  }

  turn(move: Pixel): void {
    this.pan(move);
  }

  pan([x, y]: Pixel): void {
    this.#moveTo(this.#zoom, [this.#shift[0] + x, this.#shift[1] + y]);
  }

  zoom(factor: number): void {
    const zoom = clamp(this.#zoom * factor, 0.5, 200);
    this.#moveTo(zoom, [(this.#shift[0] * zoom) / this.#zoom, (this.#shift[1] * zoom) / this.#zoom]);
  }

  reset(): void {
    this.#moveTo(1, [0, 0]);
  }

  #moveTo(zoom: number, shift: Pixel): void {
    [this.#zoom, this.#shift] = [zoom, shift];
    this.#painting?.abort();
  }

  /** The data's units in a CSS pixel. */
  #resolution({ spline }: Scene): number {
    const room = [this.#canvas.clientWidth - 2 * MARGIN[0], this.#canvas.clientHeight - 2 * MARGIN[1]];
    return Math.max(lengthOf(spline.domain.x) / room[0], lengthOf(spline.domain.y) / room[1]) / this.#zoom;
  }

  #place(scene: Scene, [x, y]: Pixel): [x: number, y: number] {
    const [{ domain }, resolution] = [scene.spline, this.#resolution(scene)];
    return [
      within(domain.x, 0.5) + resolution * (x - this.#shift[0] - this.#canvas.clientWidth / 2),
      within(domain.y, 0.5) - resolution * (y - this.#shift[1] - this.#canvas.clientHeight / 2),
    ];
  }

  #sheet(subject: Subject, look: Look): Sheet {
    const { width, height, clientWidth } = this.#canvas;
    const pixel = clientWidth / width;
    const step = pixel * this.#resolution(subject.scene);
    const [left, top] = this.#place(subject.scene, [pixel / 2, pixel / 2]);
    return {
      ...subject,
      look,
      x: { start: left, step, count: width },
      y: { start: top, step: -step, count: height },
    };
  }

  /** Draws the last picture where it belongs on `sheet`. */
  #showOn({ x, y }: Sheet): void {
    if (!this.#painted) return;
    const { sheet: old, picture } = this.#painted;
    const scale = old.x.step / x.step;
    const [left, top] = [(old.x.start - x.start) / x.step, (old.y.start - y.start) / y.step];
    this.#context?.clearRect(0, 0, x.count, y.count);
    this.#context?.drawImage(picture, left, top, scale * picture.width, scale * picture.height);
  }
}
