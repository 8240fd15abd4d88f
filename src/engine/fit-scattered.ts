import { checkScatteredOptions, checkTiledOptions } from '../core/scattered/check-options.js';
import type { ScatteredOptions, StorageOptions, TiledOptions } from '../core/scattered/options.js';
import type { PointSource, ScatteredPoints } from '../core/scattered/points.js';
import type { ScatteredFit, ScatteredReport } from '../core/scattered/report.js';
import type { TiledSpline } from '../core/tiled/spline.js';
import type { MultilevelFit, Request } from '../fit/multilevel/pipeline.js';
import { localFitWork } from './fit-local.js';
import { fitMultilevelOn } from './fit-multilevel.js';
import type { Runner } from './runner.js';

/** The result of `engine.fitTiled`. */
export interface TiledFit {
  readonly spline: TiledSpline;
  readonly report: ScatteredReport;
}

/** What a fit may make. The local methods, and smoothness 2, make a dense spline in any case. */
export type FitRequest = Omit<Request, 'memory'>;

export async function fitOn(
  runner: Runner,
  points: ScatteredPoints | PointSource,
  options: ScatteredOptions & StorageOptions,
  request: FitRequest,
): Promise<MultilevelFit> {
  const mayTile = request.form !== 'dense' && options.smoothness !== 2;
  const checked = checkScatteredOptions(options, { hasStorage: true, mayTile });
  if (checked.method === 'multilevel') {
    return fitMultilevelOn(
      runner,
      points,
      checked,
      options,
      mayTile ? request : { ...request, form: 'dense' },
    );
  }
  return runner.run(options, localFitWork(points, checked));
}

export function fitScatteredOn(
  runner: Runner,
  points: ScatteredPoints | PointSource,
  options: ScatteredOptions & StorageOptions = {},
): Promise<ScatteredFit> {
  return fitOn(runner, points, options, { form: 'dense' }) as Promise<ScatteredFit>;
}

export async function fitTiledOn(
  runner: Runner,
  points: ScatteredPoints | PointSource,
  options: TiledOptions = {},
): Promise<TiledFit> {
  checkTiledOptions(options);
  return fitOn(runner, points, options, { form: 'tiled' }) as Promise<TiledFit>;
}
