// Evaluates a tiled spline on one CPU thread, beside the dense spline of the same cells where there can be one.
// Usage: npm run bench -- tiled-evaluation [CELLS_PER_SIDE]
import { createEngine } from '../../src/index.js';
import { randomPoints } from '../../test/support/points.js';

const side = Number(process.argv[2] ?? 2048);
const engine = await createEngine({ backend: 'cpu', workers: 0 });
const points = randomPoints(1e6);
const options = { cells: [side, side], domain: { x: [0, 1], y: [0, 1] }, smoothing: 0 } as const;
const { spline: tiled } = await engine.fitTiled(points, options);
const dense = side <= 4096 ? (await engine.fitScattered(points, options)).spline : undefined;
const axis = { start: 0, step: 1 / 1999, count: 2000 };
const [queries, grid] = [
  { x: points.x, y: points.y },
  { x: axis, y: axis },
];

type Spline = typeof tiled | NonNullable<typeof dense>;
const CALLS: Record<string, (spline: Spline) => Promise<unknown>> = {
  '1M random points': (spline) => engine.evaluate(spline, queries),
  '2000 × 2000 grid': (spline) => engine.evaluateGrid(spline, grid),
  'The points, with the footprint': (spline) => engine.evaluate(spline, queries, { mask: 'footprint' }),
  'The grid, with the footprint': (spline) => engine.evaluateGrid(spline, grid, { mask: 'footprint' }),
  'The grid, with maxDistance': (spline) => engine.evaluateGrid(spline, grid, { maxDistance: 0.001 }),
};

/** The median of three warm runs, in milliseconds of CPU time. */
async function time(call: () => Promise<unknown>): Promise<string> {
  const times: number[] = [];
  for (let run = 0; run < 4; run++) {
    const before = process.cpuUsage();
    await call();
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1000);
  }
  return times
    .slice(1)
    .sort((a, b) => a - b)[1]
    .toFixed(0);
}

console.log(`| ${side}² cells, ms of CPU time | Tiled | Dense |\n| --- | ---: | ---: |`);
for (const [name, call] of Object.entries(CALLS)) {
  console.log(
    `| ${name} | ${await time(() => call(tiled))} | ${dense ? await time(() => call(dense)) : '–'} |`,
  );
}
await tiled.close();
engine.destroy();
