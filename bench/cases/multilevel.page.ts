// The parts of the multilevel benchmarks that can run in Chrome.
import { createEngine, type Engine, fitScattered } from '../../src/index.js';
import { distance, UNIT_SQUARE } from '../../test/multilevel/support.js';
import { range, rmsDifference } from '../../test/support/measures.js';
import { loadSurvey, SURVEYS } from '../../test/support/page-data.js';
import { randomPoints } from '../../test/support/points.js';

const CHUNK: number = 100_000;

/** Streams `count` Franke points into 1024 × 1024 cells, prints the error, and returns the milliseconds. */
export async function fitStream(engine: Engine, count: number): Promise<number> {
  async function* source(): AsyncGenerator<Record<'x' | 'y' | 'z', Float64Array>> {
    for (let seed = 0; seed < count / CHUNK; seed++) yield randomPoints(CHUNK, { seed });
  }
  const start = performance.now();
  const { spline, report } = await engine.fitScattered(source, { domain: UNIT_SQUARE, cells: [1024, 1024] });
  const time = performance.now() - start;
  const fresh = randomPoints(CHUNK, { seed: -2 });
  const error = rmsDifference(spline.evaluate(fresh).value, fresh.z).toExponential(1);
  console.log(`${report.points} points, ${report.backend}: ${time.toFixed(0)} ms, RMS error ${error}`);
  return time;
}

export async function stream(): Promise<void> {
  for (const backend of ['cpu', 'gpu'] as const) {
    const engine = await createEngine({ backend });
    await fitStream(engine, 2e7);
    engine.destroy();
  }
}

export async function agreement(): Promise<void> {
  const engine = await createEngine({ backend: 'gpu' });
  console.log('| Survey | Same choices | Largest difference, over the z range |\n| --- | --- | --- |');
  for (const name of SURVEYS) {
    const points = await loadSurvey(name);
    const [onCpu, onGpu] = [fitScattered(points), await engine.fitScattered(points)];
    const same = JSON.stringify(onCpu.report.options) === JSON.stringify(onGpu.report.options);
    const share = distance(onCpu.spline, onGpu.spline, 2000) / range(points.z);
    console.log(`| ${name} | ${same} | ${share.toExponential(1)} |`);
  }
  engine.destroy();
}
