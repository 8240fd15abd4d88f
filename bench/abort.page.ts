// The half of abort.ts that runs on the platform under test.
import { createEngine, type Engine, interpolateGrid, type JobOptions } from '../src/index.js';
import { franke, randomPoints } from '../test/support/points.js';

type Case = (engine: Engine, options: JobOptions) => Promise<unknown>;

/** When to abort, as shares of the time that a whole call takes. */
const MOMENTS: readonly number[] = [0.1, 0.5, 0.8];

const shares = (count: number): number[] => Array.from({ length: count }, (_, i) => i / (count - 1));
const nodes = shares(256);
const surface = interpolateGrid({
  x: nodes,
  y: nodes,
  z: nodes.flatMap((y) => nodes.map((x) => franke(x, y))),
});

function cases(): Record<string, Case> {
  const [points, some] = [randomPoints(5_000_000), randomPoints(200_000, { noise: 0.001 })];
  const grid = { x: shares(4000), y: shares(4000) };
  return {
    'default fit, 200k points': (engine, job) => engine.fitScattered(some, job),
    'fit, 5M points on 512 × 512 cells': (engine, job) =>
      engine.fitScattered(points, { cells: [512, 512], ...job }),
    'polynomial fit, 200k points': (engine, job) =>
      engine.fitScattered(some, { method: 'polynomial', ...job }),
    'RBF fit, 200k points': (engine, job) => engine.fitScattered(some, { method: 'rbf', ...job }),
    'evaluate, 5M points': (engine, job) => engine.evaluate(surface, points, { derivatives: 2, ...job }),
    'evaluate, 4000 × 4000 grid': (engine, job) => engine.evaluateGrid(surface, grid, job),
    'uniform mesh, 2000 × 2000': (engine, job) => engine.tessellate(surface, { segments: 2000, ...job }),
    'adaptive mesh': (engine, job) => engine.tessellate(surface, { tolerance: 2e-4, ...job }),
  };
}

/** How long `work` takes, and the longest that a timer, and so an abort, has to wait for the thread. */
async function timeWithStalls(work: () => Promise<unknown>): Promise<{ whole: number; stall: number }> {
  const start = performance.now();
  let [last, stall] = [start, 0];
  const tick = (): void => {
    stall = Math.max(stall, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await work();
  clearInterval(timer);
  tick();
  return { whole: last - start, stall };
}

/** The time from when an abort was due until the call has settled, and until a small call after it has. */
async function abortAfter(delay: number, engine: Engine, work: Case): Promise<[number, number]> {
  const due = performance.now() + delay;
  const signal = AbortSignal.timeout(Math.round(delay));
  await work(engine, { signal }).catch((error) => {
    if (error !== signal.reason) throw error;
  });
  const settled = performance.now() - due;
  await engine.evaluate(surface, { x: [0.5], y: [0.5] });
  return [settled, performance.now() - due];
}

/** Measures the cases whose names hold `filter`. */
export async function measure(backend: 'cpu' | 'gpu', filter: string): Promise<Record<string, object>> {
  const engine = await createEngine({ backend });
  await engine.evaluate(surface, { x: [0.5], y: [0.5] });
  const table: Record<string, object> = {};
  for (const [name, work] of Object.entries(cases()).filter(([name]) => name.includes(filter))) {
    const cold = await timeWithStalls(() => work(engine, {}));
    const warm = await timeWithStalls(() => work(engine, {}));
    const delays: [number, number][] = [];
    for (const moment of MOMENTS) delays.push(await abortAfter(moment * warm.whole, engine, work));
    table[name] = {
      'whole call': Math.round(warm.whole),
      'longest stall': Math.round(Math.max(cold.stall, warm.stall)),
      'until rejected': Math.round(Math.max(...delays.map(([settled]) => settled))),
      'until usable': Math.round(Math.max(...delays.map(([, usable]) => usable))),
    };
  }
  engine.destroy();
  return table;
}
