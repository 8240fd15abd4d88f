// The half of software-gpu.ts that runs in Chrome.
import {
  createEngine,
  type Engine,
  fitScattered,
  interpolateCurve,
  interpolateGrid,
} from '../../src/index.js';
import { franke, randomPoints } from '../../test/support/points.js';

type Case = (engine: Engine) => Promise<unknown>;

const RUNS: number = 5;

function cases(): Record<string, Case> {
  const points = randomPoints(1_000_000);
  const some = randomPoints(100_000);
  const shares = (count: number): number[] => Array.from({ length: count }, (_, i) => i / (count - 1));
  const grid = { x: shares(2000), y: shares(2000) };
  const cells = [256, 256] as const;
  const fitted = fitScattered(points, { cells }).spline;
  const nodes = shares(256);
  const bicubic = interpolateGrid({
    x: nodes,
    y: nodes,
    z: nodes.flatMap((y) => nodes.map((x) => franke(x, y))),
  });
  const curve = interpolateCurve({ x: shares(1000), y: shares(1000).map((x) => franke(x, x)) });
  return {
    'default fit, 100k points': (engine) => engine.fitScattered(some),
    'fit, 1M points on 256 × 256 cells': (engine) => engine.fitScattered(points, { cells }),
    'triangular spline, 1M points': (engine) => engine.evaluate(fitted, points),
    'triangular spline, 2000 × 2000 grid': (engine) => engine.evaluateGrid(fitted, grid),
    'bicubic surface, 1M points': (engine) => engine.evaluate(bicubic, points),
    'bicubic surface, 2000 × 2000 grid': (engine) => engine.evaluateGrid(bicubic, grid),
    'cubic curve, 1M points': (engine) => engine.evaluate(curve, points),
  };
}

/** Times the cases whose names hold `filter`. The backends take turns, so that other load hits both alike. */
export async function compare(filter: string): Promise<Record<string, object>> {
  const engines = [
    await createEngine({ backend: 'gpu', workers: 0 }),
    await createEngine({ backend: 'cpu', workers: 0 }),
  ];
  const table: Record<string, object> = {};
  for (const [name, work] of Object.entries(cases()).filter(([name]) => name.includes(filter))) {
    const times: number[][] = [[], []];
    for (let run = 0; run <= RUNS; run++) {
      for (const [index, engine] of engines.entries()) {
        const start = performance.now();
        await work(engine);
        if (run > 0) times[index].push(performance.now() - start);
      }
    }
    const [software, cpu] = times.map((each) => each.sort((a, b) => a - b)[RUNS >> 1]);
    table[name] = {
      'software ms': Math.round(software),
      'CPU ms': Math.round(cpu),
      ratio: +(software / cpu).toFixed(1),
    };
  }
  return table;
}
