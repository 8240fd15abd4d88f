import { inCells } from '../../core/scattered/local/bins.js';
import type { LocalPlan } from '../../core/scattered/local/plan.js';
import { positionOf } from '../../core/scattered/local/sites.js';
import type { PointColumns } from '../../core/scattered/points.js';
import { asPart, type Steps } from '../../core/steps.js';
import { BINNED, COVERED } from '../../fit/local/progress.js';
import {
  localBinsWgsl,
  localGatherWgsl,
  localKeysWgsl,
  localRepeatsWgsl,
  localRepresentativesWgsl,
  localSitesWgsl,
} from '../../generated/shaders.js';
import type { Span } from '../buffers.js';
import type { Kernel, Params } from '../kernel.js';
import type { GpuScope } from '../scope.js';
import { prefixSums } from '../sort/prefix-sums.js';
import { radixSort } from '../sort/radix-sort.js';
import type { HeightScale } from '../triangular/tiles.js';

/** Fixed-point positions, and float32 heights with weights: two numbers a point in each. */
export type DevicePoints = Readonly<Record<'positions' | 'values', Span>>;

/** The device's counterpart of `BinnedPoints`. */
export type DeviceBins = DevicePoints & Readonly<Record<'keys' | 'starts', Span>>;

/** The points that one invocation reduces to a representative. */
const FAN_IN: number = 256;

/** Weights are raised to this share of the heaviest of all, so that float32 holds their squares. */
const LEAST_DEVICE_WEIGHT: number = 1e-18;

const KEYS: Kernel = { label: 'local/keys', code: [localSitesWgsl, localKeysWgsl] };
const GATHER: Kernel = { label: 'local/gather', code: [localSitesWgsl, localGatherWgsl] };
const REPRESENTATIVES: Kernel = {
  label: 'local/representatives',
  code: [localSitesWgsl, localBinsWgsl, localRepresentativesWgsl],
  constants: { FAN_IN },
};
const REPEATS: Kernel = { label: 'local/repeats', code: [localSitesWgsl, localBinsWgsl, localRepeatsWgsl] };

/** The fields of `Lattice` in sites.wgsl. */
export function latticeParams({ lattice, binLevel, pointCount }: LocalPlan): Params {
  return { ...lattice, bits: [lattice.bitsX, lattice.bitsY], binLevel, pointCount };
}

/** The one upload of a fit's points. */
export function* uploadPoints(
  gpu: GpuScope,
  plan: LocalPlan,
  points: PointColumns,
  heights: HeightScale,
): Steps<DevicePoints> {
  const encoding = encodePoints(plan, points, heights);
  const { positions, values } = yield* asPart(COVERED, (COVERED + BINNED) / 2, encoding);
  return { positions: gpu.upload(positions), values: gpu.upload(values) };
}

/** Sorts the points by key, as `binPoints` does. The buffers of `given` are released. */
export async function binOnDevice(gpu: GpuScope, plan: LocalPlan, given: DevicePoints): Promise<DeviceBins> {
  const { pointCount: count, lattice, binLevel } = plan;
  const params = latticeParams(plan);
  const keyBits = lattice.bitsX + lattice.bitsY;
  const binEdges = 2 ** (keyBits - binLevel) + 1;
  const starts = gpu.zeros(4 * binEdges);
  const unsorted = gpu.scratch(8 * count);
  gpu.dispatch(KEYS, count, { positions: given.positions, pairs: unsorted, counts: starts }, params);
  prefixSums(gpu, starts, binEdges);
  const pairs = await radixSort(gpu, unsorted, count, keyBits);

  const sorted = {
    keys: gpu.scratch(4 * (count + 1)),
    positions: gpu.scratch(8 * count),
    values: gpu.scratch(8 * count),
  };
  gpu.dispatch(
    GATHER,
    count + 1,
    { pairs, givenPositions: given.positions, givenValues: given.values, ...sorted },
    params,
  );
  await gpu.pace();

  const bins = { ...sorted, starts };
  const means = pairs;
  for (let stride = 1; stride < count; stride *= FAN_IN) {
    gpu.dispatch(REPRESENTATIVES, count, { ...bins, means }, { ...params, stride });
  }
  gpu.dispatch(REPEATS, count, { ...bins, means }, params);
  for (const span of [means, given.positions, given.values]) gpu.release(span);
  return bins;
}

function* encodePoints(
  { lattice, options, pointCount }: LocalPlan,
  { x, y, z, weights }: PointColumns,
  { offset, scale }: HeightScale,
): Steps<{ positions: Int32Array; values: Float32Array }> {
  const [[left, right], [bottom, top], [nx, ny]] = [options.domain.x, options.domain.y, options.cells];
  const positions = new Int32Array(2 * pointCount);
  const values = new Float32Array(2 * pointCount);
  const heaviest = weights?.reduce((most, weight) => Math.max(most, weight)) ?? 1;
  const encode = (from: number, to: number): void => {
    for (let i = from; i < to; i++) {
      positions[2 * i] = positionOf(lattice, inCells(x[i], left, right, nx));
      positions[2 * i + 1] = positionOf(lattice, inCells(y[i], bottom, top, ny));
      values[2 * i] = (z[i] - offset) / scale;
      values[2 * i + 1] = weights ? Math.max(LEAST_DEVICE_WEIGHT, weights[i] / heaviest) : 1;
    }
  };
  for (let from = 0; from < pointCount; from += 2 ** 17) {
    encode(from, Math.min(pointCount, from + 2 ** 17));
    yield { stage: 'upload', fraction: from / pointCount };
  }
  return { positions, values };
}
