// Picks between a dense and a tiled fit, and fits a large survey while it is still being read.
import type { Engine, JobOptions, PointSource, ScatteredOptions, TiledOptions } from 'webgpu-splines';
import type { PointArrays } from 'webgpu-splines/io';
import { type Dataset, type Intake, MANY } from './data/dataset.js';
import type { Fit } from './scene.js';
import type { Task } from './task.js';

/** Tiles are for the default method, and are always C¹. */
export function mayTile(options: ScatteredOptions): boolean {
  return (options.method ?? 'multilevel') === 'multilevel' && options.smoothness !== 2;
}

export async function fitDataset(
  engine: Engine,
  dataset: Dataset,
  options: ScatteredOptions,
  job: JobOptions,
): Promise<Fit> {
  const start = performance.now();
  const fit = await (dataset.count > MANY && mayTile(options)
    ? engine.fitTiled(dataset.source, { ...(options as TiledOptions), ...job })
    : engine.fitScattered(dataset.source, { ...options, ...job }));
  return { ...fit, dataset, options, milliseconds: performance.now() - start, isPreview: false };
}

/** A quick, coarse fit of a dataset's sample. */
export async function fitPreview(engine: Engine, dataset: Dataset, signal: AbortSignal): Promise<Fit> {
  const start = performance.now();
  const fit = await engine.fitScattered(dataset.sample, { signal });
  return { ...fit, dataset, options: {}, milliseconds: performance.now() - start, isPreview: true };
}

/** The tiled fit of many points, on the pass that `intake` has begun. Its time includes the rest of that pass. */
export async function fitWhileReading(
  engine: Engine,
  intake: Intake,
  options: ScatteredOptions,
  task: Task,
): Promise<Fit> {
  const start = performance.now();
  // Until the points have all come, the progress shown is the reader's.
  let fitting: Required<JobOptions> | undefined;
  async function* firstPass(): AsyncGenerator<PointArrays> {
    yield* intake.stream();
    fitting = task.step('Fitting');
  }
  const source: PointSource = () => (fitting ? intake.dataset.source() : firstPass());
  const fit = await engine.fitTiled(source, {
    ...(options as TiledOptions),
    signal: task.signal,
    onProgress: (progress) => fitting?.onProgress(progress),
  });
  return {
    ...fit,
    dataset: intake.dataset,
    options,
    milliseconds: performance.now() - start,
    isPreview: false,
  };
}
