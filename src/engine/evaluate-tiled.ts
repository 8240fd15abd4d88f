import { type Grid, gridCoordinates } from '../core/axis.js';
import { screenPoints } from '../core/grid/at-points.js';
import { allocating, type Job } from '../core/job.js';
import { nodesKept, pointsKept } from '../core/mask/clip.js';
import type { Region } from '../core/mask/region.js';
import { checkObject } from '../core/options.js';
import type { OutsidePolicy } from '../core/outside.js';
import type { JobOptions, Steps } from '../core/steps.js';
import {
  countOutsideGrid,
  resolveSurfaceOptions,
  type SurfaceDerivatives,
  screenAxis,
  surfaceFields,
} from '../core/surface.js';
import { type Selection, selectNodes, selectPoints } from '../core/tiled/selection.js';
import type { TiledSpline } from '../core/tiled/spline.js';
import { type Window, windowsOf } from '../core/tiled/windows.js';
import { checkMaxDistance } from '../core/triangular/mask.js';
import type { TriangularOptions } from '../core/triangular/spline.js';
import { evaluateWindowsOnCpu } from '../cpu/evaluate-tiled.js';
import { readBack, type Slicer } from '../gpu/evaluate/queries.js';
import { evaluateWindows } from '../gpu/evaluate/tiled.js';
import type { GpuScope } from '../gpu/scope.js';
import { regionFor } from './coverage.js';
import { checkQueries, refuseOutside } from './queries.js';
import { type Outcome, type ResultOptions, Results, splineOptions } from './results.js';
import { FEW_RESULTS, type Runner } from './runner.js';

/** How to evaluate a `TiledSpline`. */
export interface TiledEvaluationOptions<Order extends SurfaceDerivatives = SurfaceDerivatives>
  extends TriangularOptions<Order> {
  /** 0, the default, is the finest. Each further level is a fit of its own, on cells twice as wide. */
  readonly level?: number;
}

type Options = TiledEvaluationOptions & JobOptions & ResultOptions;

/** The queries of a call, after the outside policy and the mask. */
interface Screened {
  readonly selection: Selection;
  readonly kept: Uint8Array;
  readonly outside: number;
}

/** Points or a grid. Queries in buffers can be screened only where there is a device to read them from. */
interface TiledQueries {
  readonly count: number;
  readonly inBuffers: boolean;
  screen(job: Job, policy: OutsidePolicy, region: Region | undefined, gpu?: GpuScope): Promise<Screened>;
}

/** Sending a cell to the device costs the host about as much as evaluating this many results itself. */
const RESULTS_PER_CELL: number = 4;

/** `engine.evaluate` for a tiled spline. */
export async function evaluateTiledOn(
  runner: Runner,
  spline: TiledSpline,
  points: unknown,
  options: Options = {},
): Promise<object> {
  const queries = checkQueries(points, ['x', 'y']);
  const { count } = queries;
  const { domain } = spline;
  return run(runner, spline, options, {
    count,
    inBuffers: !queries.slice,
    async screen(job, policy, region, gpu): Promise<Screened> {
      // Only the host can tell which tiles to read, so it needs to see the queries.
      const slice: Slicer = queries.slice ?? (await readBack(gpu as GpuScope, queries));
      const [x, y] = slice(0, count);
      if (policy === 'throw') refuseOutside([domain.x, domain.y], [x, y], 0, ['x', 'y']);
      const kept = await keptOf(job, count, region && pointsKept(region, count, slice));
      const screened = screenPoints({ x, y }, domain, policy);
      return { selection: selectPoints(screened.x, screened.y, kept), kept, outside: screened.outside };
    },
  });
}

/** `engine.evaluateGrid` for a tiled spline. */
export async function evaluateTiledGridOn(
  runner: Runner,
  spline: TiledSpline,
  grid: Grid,
  options: Options = {},
): Promise<object> {
  const lines = gridCoordinates(grid);
  const count = lines.x.length * lines.y.length;
  return run(runner, spline, options, {
    count,
    inBuffers: false,
    async screen(job, policy, region): Promise<Screened> {
      const [x, y] = (['x', 'y'] as const).map((name) =>
        screenAxis(name, lines[name], spline.domain[name], policy),
      );
      const kept = await keptOf(job, count, region && nodesKept(region, lines));
      return {
        selection: selectNodes(x.coordinates, y.coordinates, kept),
        kept,
        outside: countOutsideGrid(x, y),
      };
    },
  });
}

/** Whether the CPU would evaluate `count` results of a level sooner than a device. */
export function suitsCpu(spline: TiledSpline, level: number, count: number): boolean {
  const [nx, ny] = spline.cellsAt(level);
  return count < Math.max(FEW_RESULTS, RESULTS_PER_CELL * nx * ny);
}

async function keptOf(job: Job, count: number, masking: Steps<Uint8Array> | undefined): Promise<Uint8Array> {
  return masking
    ? job.run(masking, 0, 0)
    : allocating(`${count} results`, () => new Uint8Array(count).fill(1));
}

function run(runner: Runner, spline: TiledSpline, options: Options, queries: TiledQueries): Promise<object> {
  checkObject('options', options);
  const { derivatives, outside: policy } = resolveSurfaceOptions(splineOptions(options), [
    'maxDistance',
    'level',
  ]);
  const level = spline.checkLevel(options.level);
  const maxDistance = checkMaxDistance(options.maxDistance);
  const { count } = queries;
  const shape = surfaceFields(derivatives).map((name) => ({ name, width: 1 }));
  const results = new Results(options, shape, count);

  const fill = async (
    job: Job,
    use: (windows: AsyncIterable<Window>) => Promise<void>,
    gpu?: GpuScope,
  ): Promise<Outcome> => {
    const region = await regionFor(spline, options.mask, job);
    const { selection, kept, outside } = await queries.screen(job, policy, region, gpu);
    await use(windowsOf(job, { spline, level, maxDistance, selection, kept }));
    return { kept: kept.includes(0) ? kept : undefined, counts: { outside } };
  };
  const [valueOrigin] = results.origin;
  return runner.run(
    options,
    results.work({
      suitsCpu: suitsCpu(spline, level, count),
      cpu: queries.inBuffers
        ? undefined
        : (job, _workers, arrays) =>
            fill(job, (windows) => evaluateWindowsOnCpu(job, windows, derivatives, arrays)),
      gpu: (job, gpu, target) =>
        fill(job, (windows) => evaluateWindows(gpu, windows, { derivatives, valueOrigin }, target), gpu),
    }),
  );
}
