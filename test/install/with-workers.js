// A user's program that is large enough to need the workers, in Node and in a page.
import { createEngine } from 'webgpu-splines';

const count = 1_000_000;
const x = Float64Array.from({ length: count }, (_, i) => (i * 0.7548776662466927) % 1);
const y = Float64Array.from({ length: count }, (_, i) => (i * 0.5698402909980532) % 1);
const z = x.map((_, i) => x[i] + 2 * y[i]);

const engine = await createEngine({ backend: 'cpu', workers: 2 });
const { spline, report } = await engine.fitScattered(
  { x, y, z },
  { method: 'polynomial', cells: [100, 100] },
);
console.log(JSON.stringify({ height: spline.at(0.25, 0.5).toFixed(6), warnings: report.warnings }));
