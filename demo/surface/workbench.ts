import type { Engine } from 'webgpu-splines';
import { element } from '../shared/dom.js';
import { describeAdapter, type Engines } from '../shared/engines.js';
import { rounded } from '../shared/format.js';
import { Slider } from '../shared/slider.js';
import type { Dataset, Loader } from './data/dataset.js';
import { exportScene, FORMATS } from './export.js';
import { MapView } from './map/map-view.js';
import { OrbitView } from './orbit/orbit-view.js';
import { watchData } from './panel/data-controls.js';
import { FitControls } from './panel/fit-controls.js';
import { Notice } from './panel/notice.js';
import { type Call, showReport } from './panel/report.js';
import { buildScene, longerSide, type Scene } from './scene.js';
import { giveWay, type Task } from './task.js';
import { Stage } from './view/stage.js';

interface Fitted {
  readonly scene: Scene;
  readonly call: Call;
  /** The settings it was fitted with, to tell whether it is still wanted. */
  readonly settings: string;
}

/** Takes points through the library to a picture, and repeats only the steps that a change affects. */
export class Workbench {
  readonly #notice: Notice = new Notice();
  readonly #stage: Stage = new Stage((error) => this.#notice.fail(error));
  readonly #controls: FitControls = new FitControls(() => this.#update());
  readonly #mask: Slider = new Slider('mask', (distance) => rounded(distance, 2));
  #engines: Engines;
  /** What is being loaded. A change of settings meanwhile starts it again rather than forgets it. */
  #loading: Loader | undefined;
  #dataset: Dataset | undefined;
  /** The signal of the task that is loading or fitting. */
  #preparing: AbortSignal | undefined;
  #fitted: Fitted | undefined;
  #shown: { readonly scene: Scene; readonly maxDistance?: number } | undefined;

  constructor(engines: Engines) {
    this.#engines = engines;
    this.#chooseView();
    watchData((loader) => this.load(loader));
    this.#mask.on('change', () => this.#remask());
    for (const format of FORMATS) {
      element(`export-${format}`).addEventListener('click', () => {
        if (!this.#shown) return;
        const { scene, maxDistance } = this.#shown;
        void this.#notice.run((task) => exportScene(format, this.#engine, scene, maxDistance, task));
      });
    }
    void engines.gpu?.device?.lost.then(() => {
      this.#engines = { auto: engines.cpu, cpu: engines.cpu, software: false };
      this.#chooseView();
      this.#update();
    });
  }

  load(loader: Loader): void {
    this.#update(loader);
  }

  get #engine(): Engine {
    return this.#engines[this.#controls.backend] ?? this.#engines.cpu;
  }

  #chooseView(): void {
    const { gpu, cpu, software } = this.#engines;
    element('adapter').textContent = describeAdapter(this.#engines);
    if (!gpu) this.#controls.withoutGpu();
    this.#stage.use((canvas) => (gpu ? new OrbitView(canvas, gpu, software) : new MapView(canvas, cpu)));
  }

  #update(loader: Loader | undefined = this.#loading): void {
    void this.#notice.run(async (task) => {
      this.#preparing = task.signal;
      try {
        if (loader) await this.#load(loader, task);
        if (this.#dataset) await this.#fit(this.#dataset, task);
      } finally {
        if (this.#preparing === task.signal) this.#preparing = undefined;
      }
      await this.#show(task);
    });
  }

  /** A mask needs no new fit, and a fit that is under way will take it up. */
  #remask(): void {
    if (!this.#preparing || this.#preparing.aborted) void this.#notice.run((task) => this.#show(task));
  }

  async #load(loader: Loader, task: Task): Promise<void> {
    // Its own identity, so that an aborted attempt cannot clear the one that follows it.
    const attempt: Loader = (next) => loader(next);
    this.#loading = attempt;
    try {
      const dataset = await loader(task);
      task.signal.throwIfAborted();
      this.#dataset = dataset;
    } finally {
      if (this.#loading === attempt) this.#loading = undefined;
    }
  }

  async #fit(dataset: Dataset, task: Task): Promise<void> {
    const engine = this.#engine;
    const options = this.#controls.options(dataset.extent);
    const settings = JSON.stringify([options, engine.backend]);
    if (this.#fitted?.scene.dataset === dataset && this.#fitted.settings === settings) return;

    const start = performance.now();
    const fit = await engine.fitScattered(dataset.source, { ...options, ...task.step('Fitting') });
    const call = { options, milliseconds: performance.now() - start };
    await giveWay(task.signal);
    const scene = await buildScene(engine, dataset, fit, task.step('Drawing'));
    task.signal.throwIfAborted();
    this.#fitted = { scene, call, settings };
  }

  async #show(task: Task): Promise<void> {
    if (!this.#fitted) return;
    const { scene, call } = this.#fitted;
    this.#mask.unit = longerSide(scene.spline.domain);
    const maxDistance = this.#mask.value;
    await this.#stage.show(scene, maxDistance, task.step('Drawing'), () => {
      this.#shown = { scene, maxDistance };
      this.#controls.follow(scene.report);
      showReport(scene, call, this.#engines.software);
    });
  }
}
