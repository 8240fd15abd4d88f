import type { JobOptions } from 'webgpu-splines';
import { element } from '../../shared/dom.js';
import { rounded, toStep } from '../../shared/format.js';
import { lengthOf } from '../../shared/numbers.js';
import { Slider } from '../../shared/slider.js';
import type { Scene } from '../scene.js';
import { type Move, watchGestures } from './gestures.js';
import { showLegend } from './legend.js';
import type { Look, Pixel, Vector, View } from './view.js';

/** The canvas, with its title, legend and cursor readout, and the controls of its look. */
export class Stage {
  readonly #exaggeration: Slider = new Slider('exaggeration', (value) => `× ${rounded(value, 2)}`);
  readonly #onError: (error: unknown) => void;
  #view: View | undefined;
  #scene: Scene | undefined;
  #stale: boolean = false;
  #drawing: Promise<void> | undefined;

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
    this.#exaggeration.on('input', () => this.#restyle());
    element('layers').addEventListener('input', () => this.#restyle());
    element('reset').addEventListener('click', () => this.#steer((view) => view.reset()));
    new ResizeObserver(() => this.#redraw()).observe(element('stage'));
  }

  /** Starts a view on a fresh canvas, since a canvas keeps the first kind of context that it gives out. */
  use(open: (canvas: HTMLCanvasElement) => View): void {
    const canvas = element('view').cloneNode() as HTMLCanvasElement;
    element('view').replaceWith(canvas);
    this.#view = open(canvas);
    element('help').textContent = this.#view.help;
    watchGestures(
      canvas,
      (move) => this.#steer(move),
      (pixel) => this.#point(pixel),
    );
  }

  /** Resolves when the scene is on the screen. `onSwitch` is called at the moment it replaces the last one. */
  async show(
    scene: Scene,
    maxDistance: number | undefined,
    job: JobOptions,
    onSwitch: () => void,
  ): Promise<void> {
    const switchScene = await this.#view?.prepare(scene, maxDistance, job);
    switchScene?.();
    if (scene.dataset !== this.#scene?.dataset) this.#view?.reset();
    this.#scene = scene;
    this.#exaggeration.unit = scene.exaggeration;
    element('title').textContent = scene.dataset.name;
    element('subtitle').textContent = scene.dataset.description;
    onSwitch();
    await this.#restyle();
  }

  get #look(): Look {
    const checked = (id: string): boolean => element(id, HTMLInputElement).checked;
    return {
      exaggeration: this.#exaggeration.value ?? this.#scene?.exaggeration ?? 1,
      contours: checked('contours'),
      points: checked('points'),
      residuals: checked('residuals'),
    };
  }

  async #restyle(): Promise<void> {
    if (!this.#scene) return;
    this.#exaggeration.suggest(this.#scene.exaggeration);
    showLegend(this.#scene, this.#look);
    this.#point();
    await this.#redraw();
  }

  #steer(move: Move): void {
    if (this.#view) move(this.#view);
    this.#point();
    void this.#redraw();
  }

  /** Frames are drawn only after a change and one at a time, so a slow device never falls behind the pointer. */
  #redraw(): Promise<void> {
    this.#stale = true;
    this.#drawing ??= this.#drawUntilFresh();
    return this.#drawing;
  }

  async #drawUntilFresh(): Promise<void> {
    element('stage').ariaBusy = 'true';
    while (this.#stale) {
      await new Promise(requestAnimationFrame);
      this.#stale = false;
      await this.#view?.draw(this.#look).catch(this.#onError);
    }
    this.#drawing = undefined;
    element('stage').ariaBusy = 'false';
  }

  #point(pixel?: Pixel): void {
    const found = pixel && this.#view?.pick(pixel, this.#look);
    element('cursor').textContent = found && this.#scene ? describePoint(found, this.#scene) : '';
  }
}

function describePoint([x, y, z]: Vector, { size, heights }: Scene): string {
  const step = size / 1e4;
  return `x ${toStep(x, step)}    y ${toStep(y, step)}    z ${toStep(z, lengthOf(heights) / 1e3)}`;
}
