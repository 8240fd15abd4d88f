import { type Flow, settled } from '../../core/flow.js';
import type { Job } from '../../core/job.js';
import type { Interval } from '../../core/options.js';
import type { Assembly, Band } from '../../core/scattered/local/assembly.js';
import type { LocalPlan } from '../../core/scattered/local/plan.js';
import type { PreparedPoints } from '../../core/scattered/points.js';
import { fitLayout } from '../../core/triangular/layout.js';
import type { Extender, Fitter, LocalBackend } from '../../fit/local/backend.js';
import { progressAt } from '../../fit/local/progress.js';
import type { Span } from '../buffers.js';
import type { GpuScope } from '../scope.js';
import { DeviceExtension, fitBands } from '../triangular/extension.js';
import { type HeightScale, toDevice } from '../triangular/tiles.js';
import { binOnDevice, uploadPoints } from './bins.js';
import { DeviceFitter, type PolynomialPlan } from './triangles.js';

/** Both stages on the device. The points go up once, and nothing comes back until the spline is whole. */
export async function onDevice(
  job: Job,
  gpu: GpuScope,
  plan: PolynomialPlan,
  { points, heights }: PreparedPoints,
): Promise<LocalBackend<Span>> {
  const scale = heightScale(heights);
  const given = await job.run(job.timed('upload', 'cpu', uploadPoints(gpu, plan, points, scale)));
  const { border, rows, fitsPerRow } = fitLayout(plan.extension);
  const bands = fitBands(plan.extension, gpu.limits.bindingBytes).map(
    ({ from, to }): Band => ({
      from,
      to,
      firstSlot: from * fitsPerRow,
      endSlot: (to + 2 * border) * fitsPerRow,
    }),
  );
  const onBatch = (slot: number): void => job.progress('fit', progressAt(plan, slot));
  return {
    fitsOn: 'gpu',
    extendsOn: 'gpu',
    *bin(): Flow<Fitter<Span>> {
      const bins = yield* finished(gpu, binOnDevice(gpu, plan, given));
      const triangles = new DeviceFitter(gpu, plan, bins, points.weights !== undefined);
      return {
        bands: () => bands,
        fit: (band) => finished(gpu, triangles.fit(band.firstSlot, band.endSlot, onBatch)),
        outcomes: async () => new Uint8Array(await gpu.read(triangles.outcomes), 0, rows * fitsPerRow),
      };
    },
    extender: () => deviceExtender(gpu, plan, scale),
  };
}

/** Stage 2 on the device, for local fits that `host` makes in float64. */
export function extendingOnDevice(
  host: LocalBackend<Assembly>,
  gpu: GpuScope,
  plan: LocalPlan,
  { heights }: PreparedPoints,
): LocalBackend<Assembly> {
  const scale = heightScale(heights);
  return {
    ...host,
    extendsOn: 'gpu',
    extender(): Extender<Assembly> {
      const { add, finish } = deviceExtender(gpu, plan, scale);
      return { add: (band, { fits }) => add(band, gpu.upload(toDevice(fits, 1, scale))), finish };
    },
  };
}

function deviceExtender(gpu: GpuScope, plan: LocalPlan, scale: HeightScale): Extender<Span> {
  const extension = new DeviceExtension(gpu, plan.extension, scale);
  return {
    *add({ from, to }, fits): Flow<void> {
      yield* finished(gpu, extension.add(fits, from, to));
      gpu.release(fits);
    },
    finish: (coverage) => extension.finish(plan.options.domain, coverage),
  };
}

/** Waits for the device too, so that the time of a stage includes its work. */
function* finished<Result>(gpu: GpuScope, recording: Promise<Result>): Flow<Result> {
  const result = yield* settled(recording);
  yield gpu.finish();
  return result;
}

function heightScale([low, high]: Interval): HeightScale {
  return { offset: low + (high - low) / 2, scale: (high - low) / 2 || 1 };
}
