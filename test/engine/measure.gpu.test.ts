import { expect, it, onTestFinished } from 'vitest';
import { createEngine, interpolateCurve } from '../../src/index.js';
import { gpuEngine } from '../support/gpu.js';

const curve = interpolateCurve({ x: [0, 1, 2, 3], y: [0, 1, 8, 27] });
const x = new Float64Array(100_000).fill(2);

async function engineWith(backend) {
  const engine = await createEngine({ backend, workers: 0 });
  onTestFinished(() => engine.destroy());
  return engine;
}

it('splits the time of a call, and reads the device’s clock', async () => {
  const engine = await engineWith('gpu');
  const { result, total, host, waiting, device } = await engine.measure(() => engine.evaluate(curve, { x }));
  expect(result.value[0]).toBeCloseTo(8, 4);
  expect(host + waiting).toBeCloseTo(total);
  expect(Math.min(host, waiting, device)).toBeGreaterThan(0);
});

it('gives no device time without timestamps, and no waiting on the CPU', async () => {
  const [plain, cpu] = [await gpuEngine(), await engineWith('cpu')];
  expect((await plain.measure(() => plain.evaluate(curve, { x }))).device).toBeUndefined();
  expect(await cpu.measure(() => cpu.evaluate(curve, { x }))).toMatchObject({
    waiting: 0,
    device: undefined,
  });
});

it('refuses to nest, and works again after a failure', async () => {
  const engine = await gpuEngine();
  const nested = engine.measure(() => engine.measure(async () => 1));
  await expect(nested).rejects.toMatchObject({ code: 'invalid-argument' });
  expect((await engine.measure(async () => 2)).result).toBe(2);
});
