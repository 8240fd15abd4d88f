import { describe, expect, it } from 'vitest';
import { softwareVulkan } from '../../scripts/chrome.js';
import { createEngine } from '../../src/index.js';
import { run } from '../support/project.js';
import { sampleGrid, sampleSurface } from './samples.js';

describe('createEngine in Node', () => {
  it.each([
    [{ backend: 'cuda' }, 'backend must be one of "auto", "gpu", "cpu", but is "cuda"'],
    [{ workers: -1 }, 'workers must be a whole number from 0 to 256, but is -1'],
    [{ device: {} }, 'device must be a GPUDevice, but is an Object'],
    [{ threads: 2 }, '"threads" is not an option'],
    [null, 'options must be an object, but is null'],
  ])('refuses %j', async (options, message) => {
    await expect(createEngine(options)).rejects.toThrow(message);
  });

  it('rejects running and later calls once destroyed', async () => {
    const engine = await createEngine({ backend: 'cpu' });
    const call = () => engine.evaluateGrid(sampleSurface(), sampleGrid(100, 100));
    const running = call();
    engine.destroy();
    engine.destroy();
    await expect(running).rejects.toMatchObject({ code: 'engine-destroyed' });
    await expect(call()).rejects.toMatchObject({ code: 'engine-destroyed' });
  });

  it('runs shaders through the package webgpu, and lets Node exit', async () => {
    const program = `
      import { createEngine, interpolateCurve } from './src/index.ts';
      const engine = await createEngine({ backend: 'gpu' });
      const { value } = await engine.evaluate(interpolateCurve({ x: [0, 1, 2, 3], y: [0, 1, 8, 27] }), { x: [1.5] });
      console.log(engine.backend, value[0].toFixed(3));`;
    const args = ['--import', 'tsx', '--input-type=module', '-e', program];
    expect(await run(process.execPath, args, undefined, await softwareVulkan())).toBe('gpu 3.375\n');
  });
});
