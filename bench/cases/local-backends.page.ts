// The half of bench/cases/local-backends.ts that runs in Chrome.
import { createEngine, type PolynomialOptions, type ScatteredReport } from '../../src/index.js';
import { toPng } from '../../src/io/write/png.js';
import { compareBackends } from '../../test/local/agreement.js';
import { UNIT_SQUARE } from '../../test/local/support.js';
import { maxDifference, range, rmsDifference } from '../../test/support/measures.js';
import { loadSurvey, SURVEYS } from '../../test/support/page-data.js';
import { randomPoints } from '../../test/support/points.js';

const CUBIC: PolynomialOptions = { method: 'polynomial', degree: 3 };

function stagesOf({ stages }: ScatteredReport): string {
  return stages
    .map(({ name, backend, milliseconds }) => `${name} (${backend}) ${milliseconds.toFixed(0)} ms`)
    .join(', ');
}

/** Every survey on both backends. Differences are shares of the z range. */
export async function agreement(): Promise<void> {
  const engine = await createEngine({ backend: 'gpu' });
  const settings = [
    { method: 'polynomial' },
    CUBIC,
    { ...CUBIC, degree: 6, smoothness: 2, supersmooth: true },
  ];
  console.log('| Survey | Degree | Triangles | Of another degree | Largest difference | Away from those |');
  console.log('| --- | --- | --- | --- | --- | --- |');
  for (const name of SURVEYS) {
    const points = await loadSurvey(name);
    for (const options of settings) {
      const { cpu, triangles, disputed, difference, elsewhere } = await compareBackends(
        engine,
        points,
        options,
      );
      const differences = [difference, elsewhere].map((share) => share.toExponential(1));
      console.log(
        `| ${[name, cpu.report.options.degree, triangles, disputed, ...differences].join(' | ')} |`,
      );
    }
  }
  engine.destroy();
}

/** Fits `valley` and evaluates it on 2000 × 2000 nodes on each backend. Returns the GPU's as a PNG. */
export async function valley(): Promise<number[]> {
  const points = await loadSurvey('valley');
  const rasters = [];
  for (const backend of ['cpu', 'gpu'] as const) {
    const engine = await createEngine({ backend });
    const { spline, report } = await engine.fitScattered(points, { ...CUBIC, minPoints: 30 });
    const [x, y] = [spline.domain.x, spline.domain.y].map(([min, max]) => ({
      start: min,
      step: (max - min) / 1999,
      count: 2000,
    }));
    rasters.push({ x, y, z: (await engine.evaluateGrid(spline, { x, y })).value });
    console.log(`valley, ${backend}: RMS residual ${report.residuals.rms.toFixed(4)}; ${stagesOf(report)}`);
    engine.destroy();
  }
  const share = maxDifference(rasters[0].z, rasters[1].z) / range(points.z);
  console.log(`valley: the two grids differ by ${share.toExponential(1)} of the z range`);
  return [...(await toPng(rasters[1]))];
}

/** Fits 5 million points and evaluates 20 million, on a device with the default limits. */
export async function large(): Promise<void> {
  const device = await (await navigator.gpu.requestAdapter())?.requestDevice();
  if (!device) throw new Error('there is no WebGPU adapter');
  const engine = await createEngine({ device });
  const { spline, report } = await engine.fitScattered(randomPoints(5e6), {
    ...CUBIC,
    minSingularValue: 1 / 32,
    domain: UNIT_SQUARE,
  });
  console.log(
    `5,000,000 points, bindings of ${device.limits.maxStorageBufferBindingSize} bytes: ${stagesOf(report)}`,
  );
  const queries = randomPoints(2e7, { seed: 2 });
  const { value } = await engine.evaluate(spline, queries);
  const errors = [rmsDifference, maxDifference].map((measure) => measure(value, queries.z).toExponential(1));
  console.log(`20,000,000 values: RMS error ${errors[0]}, largest ${errors[1]}`);
  engine.destroy();
}
