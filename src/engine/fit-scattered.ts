import { checkScatteredOptions } from '../core/scattered/check-options.js';
import type { ScatteredOptions } from '../core/scattered/options.js';
import type { PointSource, ScatteredPoints } from '../core/scattered/points.js';
import type { ScatteredFit } from '../core/scattered/report.js';
import { lendWorkers } from '../cpu/lend.js';
import type { Workers } from '../cpu/pool.js';
import { localFitWork } from './fit-local.js';
import { multilevelWork } from './fit-multilevel.js';
import type { Runner, Work } from './runner.js';

export async function fitScatteredOn(
  runner: Runner,
  points: ScatteredPoints | PointSource,
  options: ScatteredOptions = {},
): Promise<ScatteredFit> {
  const checked = checkScatteredOptions(options);
  const workOn = (workers: Workers): Required<Work<ScatteredFit>> => {
    const input = lendWorkers(points, workers);
    const work =
      checked.method === 'multilevel' ? multilevelWork(input, checked) : localFitWork(input, checked);
    return work as Required<typeof work>;
  };
  return runner.run(options, {
    cpu: (job, workers) => workOn(workers).cpu(job, workers),
    gpu: (job, gpu, workers) => workOn(workers).gpu(job, gpu, workers),
  });
}
