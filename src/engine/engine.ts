import type { Backend } from '../core/scattered/report.js';
import type { Runner } from './runner.js';

/**
 * Does the work of the core functions on the GPU or across CPU threads, without blocking the caller's thread.
 * Calls may overlap. Make one with `createEngine`, and keep it: it caches pipelines, buffers and workers.
 */
export class Engine {
  readonly #runner: Runner;

  /** @internal */
  constructor(runner: Runner) {
    this.#runner = runner;
  }

  /** Where calls run. Under `'auto'` it turns to `'cpu'` when the device is lost. */
  get backend(): Backend {
    return this.#runner.backend;
  }

  /** The device that calls run on, for making the buffers they read and write. There is none on the CPU. */
  get device(): GPUDevice | undefined {
    return this.backend === 'gpu' ? this.#runner.gpu?.context.device : undefined;
  }

  /** Frees the workers, the buffers and the engine's own device. Running and later calls are rejected. */
  destroy(): void {
    this.#runner.destroy();
  }
}
