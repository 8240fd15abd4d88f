import { afterEach, describe, expect, it, vi } from 'vitest';
import { createEngine } from '../../src/index.js';
import { ownDevice } from '../support/gpu.js';
import { expectClose, sampleGrid, sampleSurface } from './samples.js';

const surface = sampleSurface();
const grid = sampleGrid(9, 9);
afterEach(() => vi.restoreAllMocks());

describe('createEngine in a page', () => {
  it('passes over a software adapter unless the GPU is asked for', async () => {
    expect((await createEngine()).backend).toBe('cpu');
    const engine = await createEngine({ backend: 'gpu' });
    const { backend, device } = engine;
    engine.destroy();
    expect(backend).toBe('gpu');
    expect((await device.lost).reason).toBe('destroyed');
  });

  it('takes an adapter that says it is hardware, and leaves it when the device is lost', async () => {
    vi.spyOn(GPUAdapter.prototype, 'info', 'get').mockReturnValue({
      vendor: 'amd',
      isFallbackAdapter: false,
    });
    const engine = await createEngine();
    expect(engine.backend).toBe('gpu');
    engine.device.destroy();
    expect(await engine.evaluateGrid(surface, grid)).toEqual(surface.evaluateGrid(grid));
    expect([engine.backend, engine.device]).toEqual(['cpu', undefined]);
  });

  it('says so when there is no adapter', async () => {
    vi.spyOn(navigator.gpu, 'requestAdapter').mockResolvedValue(null);
    expect((await createEngine()).backend).toBe('cpu');
    await expect(createEngine({ backend: 'gpu' })).rejects.toMatchObject({ code: 'gpu-unavailable' });
  });

  it("never destroys the caller's device", async () => {
    const device = await ownDevice();
    (await createEngine({ device })).destroy();
    const engine = await createEngine({ device });
    expect(engine.backend).toBe('gpu');
    expectClose(await engine.evaluateGrid(surface, grid), surface.evaluateGrid(grid));
    await expect(createEngine({ device, backend: 'cpu' })).rejects.toMatchObject({
      code: 'conflicting-options',
    });
  });

  it('rejects calls on a device that was lost before it came', async () => {
    const device = await ownDevice();
    device.destroy();
    const engine = await createEngine({ device });
    await expect(engine.evaluateGrid(surface, grid)).rejects.toMatchObject({ code: 'device-lost' });
  });
});
