import type { Job } from '../core/job.js';
import type { Cells, Frame } from '../core/scattered/frame.js';
import type { Units } from '../core/scattered/multilevel/buckets.js';
import { type Choice, choose } from '../core/scattered/multilevel/choice.js';
import type { DescentPlan } from '../core/scattered/multilevel/descent.js';
import { CHOSEN, SAMPLED, SCANNED, SUMMED } from '../core/scattered/multilevel/fit.js';
import { Strays } from '../core/scattered/multilevel/strays.js';
import { Survey } from '../core/scattered/multilevel/survey.js';
import type { CheckedMultilevelOptions } from '../core/scattered/options.js';
import type { PointColumns, PointScan, PointSource, ScatteredPoints } from '../core/scattered/points.js';
import type { Backend, ScatteredFit } from '../core/scattered/report.js';
import type { TriangularSpline } from '../core/triangular/spline.js';
import { WorkerFitter } from '../cpu/multilevel.js';
import { DeviceFitter } from '../gpu/multilevel/fitter.js';
import { Passes } from './passes.js';
import type { Work } from './runner.js';

/** A backend's part of the fit: it sums points into moments, and makes the spline from them. */
interface Fitter {
  add(points: PointColumns, units: Units): Promise<void>;
  /** Takes the last of the points in hand. Their sums may be under way while the smoothing is chosen. */
  flush(): Promise<void>;
  finish(plan: DescentPlan): Promise<TriangularSpline>;
}

/** The multilevel fit, for an engine to run. */
export function multilevelWork(
  input: ScatteredPoints | PointSource,
  options: CheckedMultilevelOptions,
): Work<ScatteredFit> {
  return {
    cpu: (job, workers) =>
      fitWith(job, input, options, 'cpu', (frame) => new WorkerFitter(job, workers, frame)),
    gpu: (job, gpu) => fitWith(job, input, options, 'gpu', (frame) => new DeviceFitter(job, gpu, frame)),
  };
}

/** One pass finds the domain, one the cells, and one the moments. The first two are skipped if given. */
async function fitWith(
  job: Job,
  input: ScatteredPoints | PointSource,
  options: CheckedMultilevelOptions,
  backend: Backend,
  fitterFor: (frame: Frame) => Fitter,
): Promise<ScatteredFit> {
  const passes = new Passes(job, input, options.domain);
  const scanWith = (visitor: Strays | Survey, from: number, to: number): Promise<PointScan> =>
    job.stage('scan', 'cpu', () => passes.read('scan', from, to, true, (points) => visitor.add(points)));
  const strays = new Strays();
  const domain = options.domain ?? (await scanWith(strays, 0, SCANNED)).finish();
  const survey = new Survey(options, domain);
  const chooseBy = (scan: PointScan, from: number, to: number): Promise<Choice> => {
    scan.finish();
    return job.stage('choose', 'cpu', () => job.run(choose(survey.question(scan.heights)), from, to));
  };

  const early = options.cells
    ? undefined
    : await chooseBy(await scanWith(survey, SCANNED, SAMPLED), SAMPLED, CHOSEN);
  const fitter = fitterFor({ domain, cells: early?.cells ?? (options.cells as Cells) });
  const scan = await job.stage('moments', backend, async () => {
    const scan = await passes.read('moments', early ? CHOSEN : SCANNED, SUMMED, false, (points) => {
      if (!early) survey.add(points);
      return fitter.add(points, survey);
    });
    await fitter.flush();
    return scan;
  });
  const choice = early ?? (await chooseBy(scan, SUMMED, SUMMED));

  const spline = await fitter.finish(survey.plan(choice, scan.heights));
  await job.pause();
  return survey.report(spline, choice, job.stages, [...job.warnings, ...scan.warnings], strays.warnings);
}
