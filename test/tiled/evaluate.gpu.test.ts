import { describe, expect, it } from 'vitest';
import { GpuContext } from '../../src/gpu/context.js';
import { expectClose, sampleGrid } from '../engine/samples.js';
import { fieldsIn, storage } from '../support/buffers.js';
import { engineIn, engineOn, ownDevice, SMALL_LIMITS, sharedDevice } from '../support/gpu.js';
import { watchDevice } from '../support/watch-device.js';
import { behavesOnTiles, dense, grid, points, tiled, triangle } from './evaluation-behaviour.js';

const engine = engineIn(new GpuContext(await sharedDevice(), SMALL_LIMITS));

describe('a tiled spline on the GPU', () => {
  behavesOnTiles(() => engine, 1e-4);

  it('fills a buffer larger than a binding, for queries in buffers too', async () => {
    const options = { derivatives: 1, mask: triangle, maxDistance: 9.1 };
    const into = storage(engine.device, new Float32Array(3 * 149 * 61));
    const target = { ...options, into, valueOrigin: 800 };
    const expectInBuffer = async (written, { outside: _, ...expected }) =>
      expectClose(await fieldsIn(into, written), { ...expected, value: expected.value.map((z) => z - 800) });
    await expectInBuffer(await engine.evaluateGrid(tiled, grid, target), dense.evaluateGrid(grid, options));
    const [x, y] = [points.x, points.y].map((column) => storage(engine.device, column, 0));
    await expectInBuffer(
      await engine.evaluate(tiled, { x, y, format: 'float64' }, target),
      dense.evaluate(points, options),
    );
  });

  it('reuses the buffers of one window for the next', async () => {
    const device = await ownDevice();
    const watch = watchDevice(device);
    await engineOn(device).evaluateGrid(tiled, sampleGrid(400, 100));
    const large = [...watch.live].filter(({ size }) => size > 100_000);
    expect(large.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(0.75 * watch.counts.uploadedBytes);
  });
});
