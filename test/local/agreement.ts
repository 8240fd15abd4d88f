// Compares the polynomial method on the two backends, in a page. Shared by tests and bench/cases/local-backends.ts.
import { Job } from '../../src/core/job.js';
import { checkScatteredOptions } from '../../src/core/scattered/check-options.js';
import { binPoints } from '../../src/core/scattered/local/bins.js';
import { GROWN } from '../../src/core/scattered/local/outcomes.js';
import { planLocalFit } from '../../src/core/scattered/local/plan.js';
import { TriangleFitter } from '../../src/core/scattered/local/triangles.js';
import { preparePoints } from '../../src/core/scattered/points.js';
import { runSteps } from '../../src/core/steps.js';
import { fitLayout, fittedTriangle } from '../../src/core/triangular/layout.js';
import { GpuContext } from '../../src/gpu/context.js';
import { binOnDevice, uploadPoints } from '../../src/gpu/local/bins.js';
import { DeviceFitter } from '../../src/gpu/local/triangles.js';
import { GpuScope } from '../../src/gpu/scope.js';
import { fitScattered } from '../../src/index.js';
import { range } from '../support/measures.js';

/**
 * Fits `points` with a GPU engine and with the core. `difference` is the largest, as a share of the z range,
 * at the nodes and centres of all cells; `elsewhere` leaves out those that a triangle of another degree reaches.
 */
export async function compareBackends(engine, points, options) {
  const gpu = await engine.fitScattered(points, options);
  const cpu = fitScattered(points, options);
  const { cells, domain, smoothness, triangles } = { ...cpu.report, ...cpu.report.options };
  const [x, y] = [domain.x, domain.y].map(([min, max], axis) => ({
    start: min,
    step: (max - min) / (2 * cells[axis]),
    count: 2 * cells[axis] + 1,
  }));
  const [a, b] = [gpu, cpu].map(({ spline }) => spline.evaluateGrid({ x, y }, { outside: 'clamp' }).value);
  const scale = range(points.z) || 1;
  const differences = a.map((value, at) => Math.abs(value - b[at]) / scale);
  const largest = () => differences.reduce((most, value) => Math.max(most, value));
  const difference = largest();

  const disputed = await disputedTriangles(engine.device, points, options);
  const reach = smoothness + 1;
  for (const { i, j } of disputed) {
    const [from, to] = [Math.max(0, 2 * (i - reach)), Math.min(x.count, 2 * (i + reach) + 2)];
    for (let row = Math.max(0, 2 * (j - reach)); row <= 2 * (j + reach) + 1; row++) {
      differences.fill(0, row * x.count + from, row * x.count + to);
    }
  }
  return { gpu, cpu, triangles, disputed: disputed.length, difference, elsewhere: largest() };
}

const contexts = new WeakMap();

/** The triangles whose degree differs between the backends. Throws if any is grown or thinned on only one. */
async function disputedTriangles(device, input, options) {
  const { points, domain } = runSteps(preparePoints(input, options.domain));
  const plan = planLocalFit(checkScatteredOptions(options), domain, points.x.length);
  const { rows, fitsPerRow } = fitLayout(plan.extension);
  const slots = rows * fitsPerRow;
  const onCpu = runSteps(new TriangleFitter(plan, runSteps(binPoints(plan, points))).fit(0, slots)).outcomes;

  if (!contexts.has(device)) contexts.set(device, new GpuContext(device));
  const job = new Job();
  const onGpu = await GpuScope.run(contexts.get(device), job, async (gpu) => {
    const given = await job.run(
      uploadPoints(gpu, plan, points, { offset: points.z[0], scale: range(points.z) || 1 }),
    );
    const fitter = new DeviceFitter(gpu, plan, await binOnDevice(gpu, plan, given), false);
    await fitter.fit(0, slots, () => {});
    return new Uint8Array(await gpu.read(fitter.outcomes));
  });
  const disputed = [];
  for (let slot = 0; slot < slots; slot++) {
    if ((onCpu[slot] ^ onGpu[slot]) >= GROWN) throw new Error(`the disks of slot ${slot} differ`);
    if (onCpu[slot] === onGpu[slot]) continue;
    disputed.push(fittedTriangle(plan.extension, Math.floor(slot / fitsPerRow), slot % fitsPerRow));
  }
  return disputed;
}
