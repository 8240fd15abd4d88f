// The default fit on generated data: accuracy, awkward layouts, and a stream too long to hold.
// Usage: npm run bench -- multilevel [smooth] [layouts] [stream]
import { createEngine, fitScattered, type TriangularSpline } from '../../src/index.js';
import { LAYOUTS, layOut } from '../../test/multilevel/layouts.js';
import { overshootOf, rmsDifference } from '../../test/support/measures.js';
import { randomPoints } from '../../test/support/points.js';
import { fitStream } from './multilevel.page.js';

type Points = Record<'x' | 'y' | 'z', Float64Array>;

function errorAt(spline: TriangularSpline, { x, y, z }: Points): string {
  return rmsDifference(spline.evaluate({ x, y }, { outside: 'extrapolate' }).value, z).toExponential(1);
}

function smooth(): void {
  console.log('| Noise | Seed | Cells | Smoothing | RMS error |\n| --- | --- | --- | --- | --- |');
  for (const noise of [0, 0.05]) {
    for (const seed of [1, 2, 3]) {
      const { spline, report } = fitScattered(randomPoints(100_000, { noise, seed }));
      const error = errorAt(spline, randomPoints(100_000, { seed: 99 }));
      console.log(
        `| ${[noise, seed, report.cells.join(' × '), report.options.smoothing, error].join(' | ')} |`,
      );
    }
  }
}

function layouts(): void {
  console.log('| Layout | 100,000 points | 1,000,000 points | Ratio | RMS error | Overshoot | Warnings |');
  console.log('| --- | --- | --- | --- | --- | --- | --- |');
  for (const name of LAYOUTS) {
    const [few, many] = [1e5, 1e6].map((count) => {
      const points = layOut(name, count);
      const runs = Array.from({ length: 3 }, () => {
        const start = performance.now();
        return { ...fitScattered(points), points, time: performance.now() - start };
      });
      return runs.sort((a, b) => a.time - b.time)[1];
    });
    const times = [few, many].map(({ time }) => `${time.toFixed(0)} ms`);
    const overshoot = `${(100 * overshootOf(many.spline, many.points.z)).toFixed(0)}%`;
    const quality = [errorAt(many.spline, layOut(name, 10_000, 2)), overshoot, many.report.warnings.length];
    console.log(`| ${[name, ...times, (many.time / few.time).toFixed(1), ...quality].join(' | ')} |`);
  }
}

async function stream(): Promise<void> {
  const engine = await createEngine({ backend: 'cpu' });
  await fitStream(engine, 2e6);
  const [shorter, longer] = [await fitStream(engine, 1e7), await fitStream(engine, 1e8)];
  engine.destroy();
  const peak = (process.resourceUsage().maxRSS / 1024).toFixed(0);
  console.log(
    `Ten times the points took ${(longer / shorter).toFixed(1)} times as long; peak memory ${peak} MiB`,
  );
}

// The stream is first, since the peak of memory is that of the whole process.
const SECTIONS: Record<string, () => void | Promise<void>> = { stream, smooth, layouts };

const names = process.argv.slice(2);
for (const name of names.length > 0 ? names : Object.keys(SECTIONS)) {
  if (!Object.hasOwn(SECTIONS, name)) throw new Error(`choose from ${Object.keys(SECTIONS).join(', ')}`);
  await SECTIONS[name]();
}
