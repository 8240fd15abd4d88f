import type { Job } from '../core/job.js';
import type { Interval } from '../core/options.js';
import { Assembly, allocateCoefficients, type Band } from '../core/scattered/local/assembly.js';
import { coveredCells } from '../core/scattered/local/bins.js';
import { COVERED, localSpline, progressAt, reportLocalFit, SCANNED } from '../core/scattered/local/fit.js';
import { type LocalPlan, planLocalFit } from '../core/scattered/local/plan.js';
import type { CheckedLocalOptions } from '../core/scattered/options.js';
import {
  type PointSource,
  type PreparedPoints,
  preparePoints,
  type ScatteredPoints,
} from '../core/scattered/points.js';
import type { ScatteredFit } from '../core/scattered/report.js';
import { fitLayout } from '../core/triangular/layout.js';
import { startLocalTeam } from '../cpu/local-team.js';
import type { Workers } from '../cpu/pool.js';
import { binOnDevice, uploadPoints } from '../gpu/local/bins.js';
import { DeviceFitter, deviceObstacle, type PolynomialPlan } from '../gpu/local/triangles.js';
import type { GpuScope } from '../gpu/scope.js';
import { DeviceExtension, fitBands } from '../gpu/triangular/extension.js';
import { type HeightScale, toDevice } from '../gpu/triangular/tiles.js';
import { collectPoints } from './collect.js';
import type { Work } from './runner.js';

/** What both backends start from. */
interface Start {
  readonly prepared: PreparedPoints;
  readonly plan: LocalPlan;
  readonly coverage: Uint8Array;
}

/** The polynomial, hybrid or RBF fit, for an engine to run. */
export function localFitWork(
  input: ScatteredPoints | PointSource,
  options: CheckedLocalOptions,
): Work<ScatteredFit> {
  return {
    cpu: async (job, workers) => fitOnCpu(job, workers, await start(job, input, options)),
    gpu: async (job, gpu, workers) => {
      const begun = await start(job, input, options);
      const { plan } = begun;
      if (plan.options.method === 'polynomial') {
        const obstacle = deviceObstacle(plan, gpu.limits);
        if (!obstacle) return fitOnGpu(job, gpu, begun, { ...plan, options: plan.options });
        job.warnings.push(`the CPU did the local fits, because ${obstacle}`);
      }
      return fitOnBoth(job, gpu, workers, begun);
    },
  };
}

function start(job: Job, input: ScatteredPoints | PointSource, options: CheckedLocalOptions): Promise<Start> {
  return job.stage('scan', 'cpu', async () => {
    const prepared = await (typeof input === 'function'
      ? job.wait(collectPoints(job, input, options.domain))
      : job.run(preparePoints(input, options.domain), 0, SCANNED));
    const plan = planLocalFit(options, prepared.domain, prepared.points.x.length);
    return {
      prepared,
      plan,
      coverage: await job.run(coveredCells(plan.options, prepared.points), SCANNED, COVERED),
    };
  });
}

async function fitOnCpu(job: Job, workers: Workers, begun: Start): Promise<ScatteredFit> {
  const { prepared, plan, coverage } = begun;
  const assembly = new Assembly(plan.extension);
  const coefficients = allocateCoefficients(plan.extension);
  for await (const band of fittedBands(job, workers, begun, assembly)) {
    const reached = progressAt(band.endSlot, assembly.outcomes.length);
    await job.stage('extend', 'cpu', () => job.run(assembly.extend(band, coefficients), reached, reached));
  }
  return reportLocalFit(plan, prepared, localSpline(plan, coefficients, coverage), assembly.outcomes, job);
}

/** Local fits in float64 across the workers, extended on the device. */
async function fitOnBoth(job: Job, gpu: GpuScope, workers: Workers, begun: Start): Promise<ScatteredFit> {
  const { prepared, plan, coverage } = begun;
  const heights = heightScale(prepared.heights);
  const assembly = new Assembly(plan.extension, gpu.limits.bindingBytes / 4);
  const extension = new DeviceExtension(gpu, plan.extension, heights);
  for await (const band of fittedBands(job, workers, begun, assembly)) {
    await onGpu(job, gpu, 'extend', async () => {
      const fits = gpu.upload(toDevice(assembly.fits, 1, heights));
      await extension.add(fits, band.from, band.to);
      gpu.release(fits);
    });
  }
  const spline = await job.stage('extend', 'gpu', () => extension.finish(prepared.domain, coverage));
  return reportLocalFit(plan, prepared, spline, assembly.outcomes, job);
}

/** The points go up once, and nothing comes back until the spline is whole. */
async function fitOnGpu(
  job: Job,
  gpu: GpuScope,
  { prepared, coverage }: Start,
  plan: PolynomialPlan,
): Promise<ScatteredFit> {
  const { points, domain } = prepared;
  const heights = heightScale(prepared.heights);
  const given = await job.stage('upload', 'cpu', () => uploadPoints(job, gpu, plan, points, heights));
  const bins = await onGpu(job, gpu, 'bin', () => binOnDevice(gpu, plan, given));
  const fitter = new DeviceFitter(gpu, plan, bins, points.weights !== undefined);
  const extension = new DeviceExtension(gpu, plan.extension, heights);
  const { border, rows, fitsPerRow } = fitLayout(plan.extension);
  const onBatch = (slot: number): void => job.progress('fit', progressAt(slot, rows * fitsPerRow));
  for (const { from, to } of fitBands(plan.extension, gpu.limits.bindingBytes)) {
    const fits = await onGpu(job, gpu, 'fit', () =>
      fitter.fit(from * fitsPerRow, (to + 2 * border) * fitsPerRow, onBatch),
    );
    await onGpu(job, gpu, 'extend', () => extension.add(fits, from, to));
    gpu.release(fits);
  }
  const spline = await job.stage('extend', 'gpu', () => extension.finish(domain, coverage));
  const outcomes = new Uint8Array(await gpu.read(fitter.outcomes), 0, rows * fitsPerRow);
  return reportLocalFit(plan, prepared, spline, outcomes, job);
}

/** Each band of `assembly`, once the workers have filled it. */
async function* fittedBands(
  job: Job,
  workers: Workers,
  { prepared, plan }: Start,
  assembly: Assembly,
): AsyncGenerator<Band> {
  const fitSlots = await job.stage('bin', 'cpu', () => startLocalTeam(job, workers, plan, prepared.points));
  for (const band of assembly.bands()) {
    await job.stage('fit', 'cpu', () =>
      fitSlots(band.firstSlot, band.endSlot, (slot, fitted) => assembly.store(band, slot, fitted)),
    );
    yield band;
  }
}

/** A stage whose time includes the device's work. */
function onGpu<Result>(job: Job, gpu: GpuScope, name: string, work: () => Promise<Result>): Promise<Result> {
  return job.stage(name, 'gpu', async () => {
    const result = await work();
    await gpu.finish();
    return result;
  });
}

function heightScale([low, high]: Interval): HeightScale {
  return { offset: low + (high - low) / 2, scale: (high - low) / 2 || 1 };
}
