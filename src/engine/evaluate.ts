import { type Grid, gridCoordinates } from '../core/axis.js';
import { SplineError, show } from '../core/errors.js';
import { BSplineSurface } from '../core/grid/bspline-surface.js';
import { allocating, type Job } from '../core/job.js';
import { checkObject, type Interval, invalidOption } from '../core/options.js';
import { outsideDomain, withRoundingSlack } from '../core/outside.js';
import { type AxialSpline, type Evaluated, rangesOf, typeNameOf } from '../core/spline-types.js';
import type { JobOptions } from '../core/steps.js';
import { countOutsideGrid, screenAxis } from '../core/surface.js';
import { evaluateOnCpu, type Sliced } from '../cpu/evaluate.js';
import type { Workers } from '../cpu/pool.js';
import { deliverToArrays, deliverToBuffer } from '../gpu/evaluate/deliver.js';
import { evaluatorFor } from '../gpu/evaluate/evaluators.js';
import { gridRecorder } from '../gpu/evaluate/grid.js';
import { Pass, type PassOptions, type Recorder } from '../gpu/evaluate/pass.js';
import { pointsRecorder, type Tally } from '../gpu/evaluate/points.js';
import type { GpuScope } from '../gpu/scope.js';
import { checkQueries, checkStorage } from './queries.js';
import type { Runner } from './runner.js';

/** Sends results to a buffer on the engine's device, with nothing read back. */
export interface BufferTarget {
  /** A storage buffer. It gets float32 numbers from its start, the fields of each query side by side. */
  readonly into: GPUBuffer;
  /** Subtracted from the values before they are rounded to float32. Default: 0. */
  readonly valueOrigin?: number;
}

/** What was written into a buffer. */
export interface BufferValues {
  /** The number of queries. */
  readonly count: number;
  /** The numbers stored for each, in order, such as `['value', 'dx', 'dy']`. */
  readonly fields: readonly string[];
}

type Options = JobOptions & Partial<BufferTarget> & PassOptions;
const NAMES = ['x', 'y'] as const;

/** The checked arguments that evaluation at points and on a grid share. */
class Call {
  readonly spline: AxialSpline;
  readonly ranges: readonly Interval[];
  /** The options of the core. */
  readonly options: PassOptions;
  readonly into: GPUBuffer | undefined;
  readonly #valueOrigin: number | undefined;
  readonly #empty: Evaluated;

  constructor(spline: AxialSpline, options: Options) {
    typeNameOf(spline);
    checkObject('options', options);
    const { signal: _signal, onProgress: _onProgress, into, valueOrigin, ...rest } = options;
    if (valueOrigin !== undefined && (into === undefined || !Number.isFinite(valueOrigin))) {
      throw invalidOption('valueOrigin', 'a finite number, given with into', valueOrigin);
    }
    this.spline = spline;
    this.ranges = rangesOf(spline);
    this.options = rest;
    this.into = into;
    this.#valueOrigin = valueOrigin;
    // With no queries, the core checks the options and shows the shape of the result.
    this.#empty = spline.evaluate({ x: [], y: [] }, rest as never) as unknown as Evaluated;
  }

  get #fields(): string[] {
    return Object.keys(this.#empty).filter((name) => typeof this.#empty[name] !== 'number');
  }

  /** Refuses a target that is too small for `count` queries. */
  checkTarget(count: number): void {
    if (this.into !== undefined) checkStorage('into', this.into, 4 * count * this.#fields.length);
  }

  allocate(count: number): Evaluated {
    const array = (): Float64Array => allocating(`${count} results`, () => new Float64Array(count));
    return { ...this.#empty, ...Object.fromEntries(this.#fields.map((name) => [name, array()])) };
  }

  async pass(gpu: GpuScope): Promise<Pass> {
    const options = { ...this.options, valueOrigin: this.#valueOrigin, normalised: !this.into };
    return new Pass(gpu, await evaluatorFor(gpu, this.spline, this.options), options);
  }

  async deliver(job: Job, pass: Pass, record: Recorder, count: number): Promise<Evaluated | BufferValues> {
    if (this.into) {
      await deliverToBuffer(job, pass, record, count, this.into);
      return { count, fields: this.#fields };
    }
    const result = this.allocate(count);
    await deliverToArrays(
      job,
      pass,
      record,
      this.#fields.map((name) => result[name] as Float64Array),
    );
    return result;
  }

  /** Throws what the core would for the first query outside. `first` is the index of `columns[axis][0]`. */
  refuseOutside(columns: readonly Float64Array[], first: number): void {
    const slack = this.ranges.map(withRoundingSlack);
    const [x, y = x] = columns;
    const [[left, right], [bottom, top] = [left, right]] = slack;
    for (let i = 0; i < x.length; i++) {
      const insideX = x[i] >= left && x[i] <= right;
      if ((insideX && y[i] >= bottom && y[i] <= top) || Number.isNaN(x[i]) || Number.isNaN(y[i])) continue;
      const axis = insideX ? 1 : 0;
      throw outsideDomain(`${NAMES[axis]}[${first + i}]`, columns[axis][i], this.ranges[axis]);
    }
  }

  async onCpu(job: Job, workers: Workers, sliced: Omit<Sliced, 'spline' | 'options'>): Promise<Evaluated> {
    const result = this.allocate(sliced.units * sliced.unitSize);
    const { spline, options } = this;
    if (sliced.unitSize > 0) await evaluateOnCpu(job, workers, { ...sliced, spline, options }, result);
    return result;
  }
}

/** `engine.evaluate`. */
export async function evaluateOn(
  runner: Runner,
  spline: AxialSpline,
  points: unknown,
  options: Options = {},
): Promise<Evaluated | BufferValues> {
  const call = new Call(spline, options);
  const queries = checkQueries(points, NAMES.slice(0, call.ranges.length));
  const { count, slice } = queries;
  const throws = options.outside === 'throw';
  call.checkTarget(count);

  const checkedSlice = (from: number, to: number): Record<string, Float64Array> => {
    const columns = slice?.(from, to) ?? [];
    // The core would count the index from the start of the slice.
    if (throws) call.refuseOutside(columns, from);
    return Object.fromEntries(columns.map((column, axis) => [NAMES[axis], column]));
  };
  const cpu = (job: Job, workers: Workers): Promise<Evaluated> =>
    call.onCpu(job, workers, { method: 'evaluate', units: count, unitSize: 1, slice: checkedSlice });

  const gpu = async (job: Job, scope: GpuScope): Promise<Evaluated | BufferValues> => {
    const pass = await call.pass(scope);
    const counted = throws || !call.into;
    const { record, tally } = pointsRecorder(pass, queries, counted);
    let counting: Promise<Tally> | undefined;
    // The tally comes back beside the last results, which spares a second wait for the device.
    const recordAndCount: Recorder = (from, to, results) => {
      record(from, to, results);
      if (counted && to === count) counting = tally();
      counting?.catch(() => {});
    };
    const result = await call.deliver(job, pass, recordAndCount, count);
    if (!counted) return result;
    const { below, above, earliest } = await (counting ?? tally());
    if (throws && below + above > 0) {
      call.refuseOutside((await queries.at(scope, earliest)) ?? [new Float64Array()], earliest);
      throw new SplineError('outside-domain', `points[${earliest}] is outside the domain`);
    }
    if (call.into) return result;
    return { ...result, outside: below + above, ...('below' in result && { below, above }) } as Evaluated;
  };
  return runner.run(options, slice && !call.into ? { cpu, gpu } : { gpu });
}

/** `engine.evaluateGrid`. */
export async function evaluateGridOn(
  runner: Runner,
  surface: AxialSpline,
  grid: Grid,
  options: Options = {},
): Promise<Evaluated | BufferValues> {
  if (!('evaluateGrid' in Object(surface))) {
    throw new SplineError(
      'invalid-argument',
      `surface must be a TriangularSpline or a BSplineSurface, but is ${show(surface)}`,
    );
  }
  const call = new Call(surface, options);
  const lines = gridCoordinates(grid);
  const [x, y] = NAMES.map((name, axis) =>
    screenAxis(name, lines[name], call.ranges[axis], options.outside ?? 'nan'),
  );
  const count = lines.x.length * lines.y.length;
  call.checkTarget(count);

  const cpu = (job: Job, workers: Workers): Promise<Evaluated> => {
    // A separable sum makes a node for less than it would cost to copy one from a slice or a worker.
    if (surface instanceof BSplineSurface) return job.run(surface.gridSteps(lines, call.options as never));
    return call.onCpu(job, workers, {
      method: 'evaluateGrid',
      units: lines.y.length,
      unitSize: lines.x.length,
      slice: (from, to) => ({ x: lines.x, y: lines.y.subarray(from, to) }),
    });
  };
  const gpu = async (job: Job, scope: GpuScope): Promise<Evaluated | BufferValues> => {
    const pass = await call.pass(scope);
    const result = await call.deliver(job, pass, gridRecorder(pass, x.coordinates, y.coordinates), count);
    return call.into ? result : ({ ...result, outside: countOutsideGrid(x, y) } as Evaluated);
  };
  return runner.run(options, call.into ? { gpu } : { cpu, gpu });
}
