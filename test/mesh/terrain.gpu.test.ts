import { expect, it } from 'vitest';
import { createEngine } from '../../src/index.js';
import { gpuEngine } from '../support/gpu.js';
import { maxDifference } from '../support/measures.js';
import { randomSpline } from '../triangular/support.js';
import { backgroundPixels } from './background.js';
import { readBuffer } from './on-device.js';
import { SURVEY } from './support.js';
import { settledTiles, viewFrom } from './views.js';

const spline = randomSpline(1, [90, 60], { domain: SURVEY });
const [east, north] = [SURVEY.x[0], SURVEY.y[0]];

it('makes the tiles of the CPU on the device', async () => {
  const engines = [await gpuEngine(), await createEngine({ backend: 'cpu', workers: 0 })];
  const view = viewFrom([east, north, 1000], [east + 45, north + 30, 0], 32, 32);
  const [onGpu] = (await engines[0].terrain(spline, { output: 'buffers' })).update(view);
  const [onCpu] = (await engines[1].terrain(spline)).update(view);
  const read = async (buffer) => new Float32Array(await readBuffer(engines[0].device, buffer));
  expect([onGpu.mesh.backend, onCpu.mesh.backend]).toEqual(['gpu', 'cpu']);
  expect(maxDifference(await read(onGpu.mesh.positions), onCpu.mesh.positions)).toBeLessThan(1e-4);
  expect(maxDifference(await read(onGpu.heights), onCpu.heights)).toBeLessThan(1e-4);
  const inSlopes = maxDifference(await read(onGpu.slopes), onCpu.slopes);
  expect(inSlopes).toBeLessThan(1e-3);
  expect(inSlopes).toBeGreaterThan(0);
});

it('shows no background between its levels, where it would without skirts', async () => {
  const engine = await gpuEngine();
  // Too little memory, so that neighbours differ by several levels.
  const terrain = await engine.terrain(spline, { output: 'buffers', memory: 1e7 });
  let cracks = 0;
  for (const [dx, dy] of [
    [1, 0.3],
    [-0.4, -1],
  ]) {
    const eye = [east + 45 - 9 * dx, north + 30 - 9 * dy, 9];
    const view = viewFrom(eye, [east + 45, north + 30, 0], 512, 384, 3.5);
    const tiles = await settledTiles(terrain, view);
    expect(await backgroundPixels(engine.device, tiles, view)).toBe(0);
    cracks += await backgroundPixels(engine.device, tiles, view, { skirts: false });
  }
  expect(cracks).toBeGreaterThan(10);
  terrain.destroy();
});
