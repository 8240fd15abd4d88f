// Times and errors of the polynomial, hybrid and RBF methods on the CPU.
// Usage: npm run bench -- local-fits [speed] [linear] [layouts] [orders] [example]
import { createEngine, fitScattered, type ScatteredOptions, type ScatteredPoints } from 'webgpu-splines';
import {
  exampleError,
  frankeError,
  LAYOUTS,
  layout,
  PROBES,
  UNIT_SQUARE,
  valuesAt,
} from '../../test/local/support.js';
import { rmsDifference } from '../../test/support/measures.js';
import { randomPoints } from '../../test/support/points.js';
import { SPACES } from '../../test/triangular/support.js';

/** The least processor time of some fits in one thread, which other programs disturb less than the clock's. */
function processorMilliseconds(points: ScatteredPoints, options: ScatteredOptions, runs: number): number {
  const once = (): number => {
    const start = process.cpuUsage();
    fitScattered(points, options);
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  };
  return Math.min(...Array.from({ length: runs }, once));
}

function printGrowth(name: string, options: ScatteredOptions): void {
  const small = processorMilliseconds(layout(name, 1e5), options, 3);
  const large = processorMilliseconds(layout(name, 1e6), options, 2);
  const times = `100,000 points ${small.toFixed(0)} ms, 1,000,000 points ${large.toFixed(0)} ms`;
  console.log(`${JSON.stringify(options)}, ${name}: ${times}, ratio ${(large / small).toFixed(1)}`);
}

const SECTIONS: Record<string, () => void | Promise<void>> = {
  async speed() {
    const engine = await createEngine({ backend: 'cpu' });
    const points = randomPoints(1e6);
    const options = { method: 'polynomial', degree: 3, cells: [450, 450], domain: UNIT_SQUARE } as const;
    const { spline } = await engine.fitScattered(points, options);
    const runs = [];
    for (let run = 0; run < 5; run++) {
      const start = performance.now();
      const { report } = await engine.fitScattered(points, options);
      runs.push({ milliseconds: performance.now() - start, stages: report.stages });
    }
    engine.destroy();
    const { milliseconds, stages } = runs.sort((a, b) => a.milliseconds - b.milliseconds)[2];
    const parts = stages.map((stage) => `${stage.name} ${stage.milliseconds.toFixed(0)}`).join(', ');
    const error = rmsDifference(valuesAt(spline), PROBES.z).toExponential(1);
    console.log(
      `1,000,000 points, degree 3, 450 × 450 cells: median ${milliseconds.toFixed(0)} ms (${parts}), RMS error ${error}`,
    );
  },
  linear() {
    printGrowth('uniform', { method: 'multilevel' });
    printGrowth('uniform', { method: 'polynomial', degree: 3 });
    printGrowth('uniform', { method: 'hybrid', degree: 1, minPoints: 20 });
    printGrowth('uniform', { method: 'rbf', minPoints: 20 });
  },
  layouts() {
    for (const name of LAYOUTS) printGrowth(name, { method: 'polynomial', degree: 3 });
  },
  orders() {
    for (const { name, smoothness, supersmooth, reproduces: degree } of SPACES) {
      const options = { method: 'polynomial', smoothness, supersmooth, degree, minSingularValue: 0 };
      const errors = [40, 80, 160].map(
        (side) => frankeError(6 * side * side, { ...options, cells: [side, side] }).error,
      );
      const order = Math.log(errors[0] / errors[2]) / Math.log(4);
      console.log(
        `${name}: RMS errors ${errors.map((error) => error.toExponential(1)).join(', ')}, order ${order.toFixed(2)}`,
      );
    }
  },
  example() {
    const errors = Float64Array.from({ length: 200 }, (_, seed) => exampleError(seed + 1)).sort();
    const near = errors.filter((error) => error < 0.03).length;
    console.log(
      `e02jd's example: s(0, 0) is within 0.03 for ${near} of 200 seeds; median ${errors[100].toFixed(4)}`,
    );
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SECTIONS)) {
  if (!Object.hasOwn(SECTIONS, name)) throw new Error(`choose from ${Object.keys(SECTIONS).join(', ')}`);
  await SECTIONS[name]();
}
