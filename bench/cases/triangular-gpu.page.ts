// The part of triangular-gpu.ts that runs in Chrome.
import { Job } from '../../src/core/job.js';
import { coefficientCount } from '../../src/core/triangular/nodes.js';
import { GpuContext } from '../../src/gpu/context.js';
import { GpuScope } from '../../src/gpu/scope.js';
import { DeviceExtension } from '../../src/gpu/triangular/extension.js';
import { tileBands } from '../../src/gpu/triangular/tiles.js';
import { createEngine, type Engine, TriangularSpline } from '../../src/index.js';
import { maxDifference, range } from '../../test/support/measures.js';
import { franke } from '../../test/support/points.js';
import { seededRandom } from '../../test/support/random.js';
import {
  interpolatingFits,
  queries,
  SPACES,
  splineFrom,
  UNIT_SQUARE,
} from '../../test/triangular/support.js';

function relativeError(actual: Float64Array, expected: Float64Array): string {
  return (maxDifference(actual, expected) / range(expected)).toExponential(1);
}

async function timed<Result>(work: () => Result | Promise<Result>): Promise<[Result, string]> {
  const start = performance.now();
  return [await work(), `${(performance.now() - start).toFixed(0)} ms`];
}

/** The error that float32 adds to an extension and an evaluation, from the same local fits. */
async function measureFloor(engine: Engine, device: GPUDevice): Promise<void> {
  console.log(
    "\nLargest difference from the core over the field's range, on Franke's function: value, dx, dxx",
  );
  const context = new GpuContext(device, {});
  const points = queries(UNIT_SQUARE, 100_000);
  for (const space of SPACES) {
    for (const side of [32, 256]) {
      const plan = { ...space, fits: 'triangles', cells: [side, side] };
      const fits = interpolatingFits(plan, franke);
      const spline = await GpuScope.run(context, new Job(), async (gpu) => {
        const extension = new DeviceExtension(gpu, plan, { offset: 0.6, scale: 0.6 });
        await extension.addFromHost(fits);
        return extension.finish(UNIT_SQUARE);
      });
      const actual = await engine.evaluate(spline, points, { derivatives: 2 });
      const expected = splineFrom(plan, fits, { domain: UNIT_SQUARE }).evaluate(points, { derivatives: 2 });
      const errors = (['value', 'dx', 'dxx'] as const).map((name) =>
        relativeError(actual[name], expected[name]),
      );
      console.log(`${space.name.padEnd(16)} ${`${side}² cells`.padEnd(12)} ${errors.join('  ')}`);
    }
  }
}

/** The larger spline does not fit one binding. */
async function measureScale(engine: Engine, device: GPUDevice, count: number): Promise<void> {
  console.log(`\n${count} random points, from host arrays to host arrays`);
  const points = queries(UNIT_SQUARE, count);
  for (const side of [256, 2700]) {
    const cells = [side, side] as const;
    const coefficients = new Float64Array(coefficientCount(cells, 1)).map(seededRandom(1));
    const spline = TriangularSpline.adopt({ domain: UNIT_SQUARE, cells, smoothness: 1, coefficients });
    const tiles = tileBands(cells, 1, device.limits.maxStorageBufferBindingSize).length;
    await engine.evaluate(spline, queries(UNIT_SQUARE, 100));
    const [actual, onGpu] = await timed(() => engine.evaluate(spline, points));
    const [expected, onCpu] = await timed(() => spline.evaluate(points));
    const error = relativeError(actual.value, expected.value);
    console.log(
      `${side}² cells in ${tiles} tile(s): device ${onGpu}, one CPU thread ${onCpu}, difference ${error}`,
    );
  }
}

export async function measure(count: number): Promise<void> {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) throw new Error('there is no WebGPU adapter');
  const { vendor, architecture, isFallbackAdapter } = adapter.info;
  console.log(
    `Adapter: ${vendor} ${architecture}${isFallbackAdapter ? ' (software: the times are not those of a GPU)' : ''}`,
  );
  const device = await adapter.requestDevice();
  const engine = await createEngine({ device });
  await measureFloor(engine, device);
  await measureScale(engine, device, count);
  engine.destroy();
}
