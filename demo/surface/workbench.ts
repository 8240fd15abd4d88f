import { type Engine, SplineError } from 'webgpu-splines';
import { element } from '../shared/dom.js';
import { describeAdapter, type Engines } from '../shared/engines.js';
import { type Dataset, Intake } from './data/dataset.js';
import type { Loader } from './data/loaders.js';
import { exportScene, FORMATS } from './export.js';
import { fitDataset, fitPreview, fitWhileReading, mayTile } from './fitting.js';
import { MapView } from './map/map-view.js';
import { OrbitView } from './orbit/orbit-view.js';
import { watchData } from './panel/data-controls.js';
import { suggestSizes } from './panel/export-controls.js';
import { FitControls } from './panel/fit-controls.js';
import { MaskControls } from './panel/mask-controls.js';
import { Notice } from './panel/notice.js';
import { showReport } from './panel/report.js';
import { buildScene, type Fit, isTiled, type Subject } from './scene.js';
import { giveWay, type Task } from './task.js';
import type { Coordinates } from './units.js';
import { Stage } from './view/stage.js';

/** Takes points through the library to a picture, and repeats only the steps that a change affects. */
export class Workbench {
  readonly #notice: Notice = new Notice();
  readonly #stage: Stage = new Stage((error) => this.#notice.fail(error));
  readonly #controls: FitControls = new FitControls(() => this.#update());
  readonly #masks: MaskControls = new MaskControls(() => this.#reshow());
  #engines: Engines;
  /** What is being loaded. A change of settings meanwhile starts it again rather than forgets it. */
  #loading: Loader | undefined;
  #dataset: Dataset | undefined;
  /** The signal of the task that is loading or fitting. */
  #preparing: AbortSignal | undefined;
  /** The last fit, and the backend that it was asked of. */
  #fitted: { readonly fit: Fit; readonly backend: string } | undefined;
  #shown: Subject | undefined;

  constructor(engines: Engines) {
    this.#engines = engines;
    this.#chooseView();
    watchData((loader) => this.load(loader));
    element('coordinates').addEventListener('change', () => this.#reshow());
    element('residuals').addEventListener('input', () => {
      if (this.#stage.lacksResiduals && this.#isIdle)
        void this.#notice.run((task) => this.#findResiduals(task));
    });
    for (const format of FORMATS) {
      element(`export-${format}`).addEventListener('click', () => {
        const subject = this.#shown;
        if (subject) void this.#notice.run((task) => exportScene(format, this.#engine, subject, task));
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

  get #isIdle(): boolean {
    return !this.#preparing || this.#preparing.aborted;
  }

  #chooseView(): void {
    const { auto, gpu, cpu, software } = this.#engines;
    const device = gpu?.device;
    element('adapter').textContent = describeAdapter(this.#engines);
    if (!device) this.#controls.withoutGpu();
    this.#stage.use((canvas, onDetail) =>
      device ? new OrbitView(canvas, auto, device, software, onDetail) : new MapView(canvas, cpu),
    );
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

  /** Masks and units need no new fit, and a fit that is under way will take them up. */
  #reshow(): void {
    if (this.#isIdle) void this.#notice.run((task) => this.#show(task));
  }

  async #load(loader: Loader, task: Task): Promise<void> {
    // Its own identity, so that an aborted attempt cannot clear the one that follows it.
    const attempt: Loader = (next) => loader(next);
    this.#loading = attempt;
    try {
      const intake = new Intake(await loader(task), (dataset) => this.#preview(dataset, task));
      if (await intake.readAhead()) {
        const engine = this.#engine;
        const options = this.#controls.options(intake.dataset.extent);
        // A number of cells needs the extent of all the points, and so a pass of its own.
        if (mayTile(options) && !options.cells) {
          const fit = await fitWhileReading(engine, intake, options, task);
          this.#keep(fit, engine, task);
          this.#dataset = fit.dataset;
          return;
        }
        for await (const _ of intake.stream());
      }
      task.signal.throwIfAborted();
      this.#dataset = intake.dataset;
    } finally {
      if (this.#loading === attempt) this.#loading = undefined;
    }
  }

  async #preview(dataset: Dataset, task: Task): Promise<void> {
    const { signal } = task;
    const engine = this.#engines.auto;
    try {
      this.#keep(await fitPreview(engine, dataset, signal), engine, task);
      // It says nothing, so the notice stays the reader's.
      await this.#show({ signal, step: () => ({ signal, onProgress(): void {} }) });
    } catch (error) {
      // The first points may lie on a line, say, where all of them do not.
      if (!(error instanceof SplineError)) throw error;
    }
  }

  async #fit(dataset: Dataset, task: Task): Promise<void> {
    const engine = this.#engine;
    const options = this.#controls.options(dataset.extent);
    const { fit, backend } = this.#fitted ?? {};
    const isSame = fit?.dataset === dataset && JSON.stringify(fit.options) === JSON.stringify(options);
    if (isSame && backend === engine.backend) return;
    this.#keep(await fitDataset(engine, dataset, options, task.step('Fitting')), engine, task);
    await giveWay(task.signal);
  }

  #keep(fit: Fit, { backend }: Engine, { signal }: Task): void {
    const previous = this.#fitted?.fit;
    if (!signal.aborted) this.#fitted = { fit, backend };
    this.#release(signal.aborted ? fit : previous);
    signal.throwIfAborted();
  }

  /** Frees the scratch space of a tiled fit that is neither the last nor on the screen. */
  #release(fit: Fit | undefined): void {
    const spline = fit?.spline;
    if (
      !spline ||
      !isTiled(spline) ||
      spline === this.#fitted?.fit.spline ||
      spline === this.#shown?.scene.spline
    )
      return;
    void spline.close();
  }

  async #show(task: Task): Promise<void> {
    if (!this.#fitted) return;
    const job = task.step('Drawing');
    const coordinates = element('coordinates', HTMLSelectElement).value as Coordinates;
    const scene = await buildScene(this.#engines.auto, this.#fitted.fit, coordinates, job);
    const subject = { scene, masks: await this.#masks.masksFor(scene) };
    await this.#stage.show(subject, job, () => {
      const previous = this.#shown?.scene;
      this.#shown = subject;
      this.#release(previous);
      this.#controls.follow(scene.report);
      suggestSizes(scene, scene.dataset.survey !== previous?.dataset.survey);
      showReport(scene, this.#engines.software);
    });
    if (this.#stage.lacksResiduals) await this.#findResiduals(task);
  }

  /** Only when they are asked for, since points from all over a tiled spline need every tile to be read. */
  async #findResiduals(task: Task): Promise<void> {
    if (!this.#shown) return;
    const { spline, dataset } = this.#shown.scene;
    const { x, y } = dataset.sample;
    const { value } = await this.#engines.auto.evaluate(spline, { x, y }, task.step('Finding residuals'));
    await this.#stage.showResiduals(value);
  }
}
