// What every call on the GPU owes its caller, whatever it computes.
import { describe, expect, it } from 'vitest';
import { engineOn, ownDevice } from '../support/gpu.js';
import { randomPoints } from '../support/points.js';
import { watchDevice } from '../support/watch-device.js';
import { expectClose, sampleGrid, sampleQueries, sampleSurface } from './samples.js';

const surface = sampleSurface();
const points = randomPoints(600);
const unit = { start: 0.1, step: 0.04, count: 21 };

async function fitAndSample(engine, options) {
  const { spline, report } = await engine.fitScattered(points, options);
  return { ...spline.evaluateGrid({ x: unit, y: unit }), report };
}

/** Each call, with the most that a repeat of it may ask of the device. A fit's one buffer is its result. */
const CALLS = [
  {
    name: 'evaluate',
    call: (engine, options) => engine.evaluate(surface, sampleQueries(3000), options),
    budget: { uploads: 3, submissions: 2, readbacks: 2 },
  },
  {
    name: 'evaluateGrid',
    call: (engine, options) => engine.evaluateGrid(surface, sampleGrid(60, 50), options),
    budget: { uploads: 2, submissions: 1, readbacks: 1 },
  },
  {
    name: 'a polynomial fit',
    call: (engine, options) => fitAndSample(engine, { method: 'polynomial', cells: [4, 4], ...options }),
    budget: { buffers: 1, uploads: 14, uploadedBytes: 16 * 600 + 20_000, submissions: 12, readbacks: 2 },
  },
];

async function watchedEngine(options = {}) {
  const device = await ownDevice();
  const watch = watchDevice(device);
  return { device, watch, engine: engineOn(device, options) };
}

/** Calls `act` just before the device's nth upload, submission or readback from now. */
function atStep(watch, step, act) {
  let steps = 0;
  watch.onCall = (name) =>
    ['uploads', 'submissions', 'readbacks'].includes(name) && steps++ === step && act();
}

const numbersOf = ({ report: _, ...numbers }) => numbers;
const stepsIn = ({ uploads, submissions, readbacks }) => uploads + submissions + readbacks;

/** Returns a function that tells the next engine on `device` that it is lost. */
function feignLoss(device) {
  const { promise, resolve } = Promise.withResolvers();
  Object.defineProperty(device, 'lost', { value: promise, configurable: true });
  return () => resolve({ reason: 'unknown', message: 'feigned' });
}

function expectFromCpu(engine, result, expected) {
  expectClose(numbersOf(result), expected);
  expect(engine.backend).toBe('cpu');
  if (result.report) {
    expect(result.report.backend).toBe('cpu');
    expect(result.report.warnings).toContainEqual(expect.stringContaining('was lost'));
  }
}

describe.each(CALLS)('$name on the GPU', ({ call, budget }) => {
  it('reuses its buffers and pipelines when repeated, and keeps to its budget', async () => {
    const { watch, engine } = await watchedEngine();
    await call(engine);
    await call(engine);
    const counts = await watch.during(() => call(engine));
    for (const [name, most] of Object.entries({ buffers: 0, pipelines: 0, ...budget })) {
      expect(counts[name], name).toBeLessThanOrEqual(most);
    }
  });

  it('gives the same numbers when calls overlap, and reports progress up to 1', async () => {
    const { engine } = await watchedEngine();
    const fractions = [];
    const alone = numbersOf(await call(engine, { onProgress: ({ fraction }) => fractions.push(fraction) }));
    const together = await Promise.all([
      call(engine),
      CALLS[1].call(engine, { derivatives: 1 }),
      call(engine),
    ]);
    expect([together[0], together[2]].map(numbersOf)).toEqual([alone, alone]);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  it('can be aborted at every step, stays usable, and leaves no buffer once destroyed', async () => {
    const { watch, engine } = await watchedEngine();
    const expected = numbersOf(await call(engine));
    const steps = stepsIn(await watch.during(() => call(engine)));
    for (let step = 0; step < steps; step++) {
      const controller = new AbortController();
      atStep(watch, step, () => controller.abort('enough'));
      await expect(call(engine, { signal: controller.signal })).rejects.toBe('enough');
    }
    expect(numbersOf(await call(engine))).toEqual(expected);
    engine.destroy();
    expect(watch.live.size).toBe(0);
  });

  it.each([false, true])('notices a loss at every step, with fallback %s', async (fallback) => {
    const { device, watch, engine: sound } = await watchedEngine();
    const expected = numbersOf(await call(sound));
    const steps = stepsIn(watch.counts);
    const survivors = watch.live.size;
    for (let step = 0; step <= steps; step++) {
      // A new device would compile every shader again, so only the last loss is real.
      const real = step === steps;
      const lose = real ? () => device.destroy() : feignLoss(device);
      const engine = engineOn(device, { fallback });
      atStep(watch, real ? steps >> 1 : step, lose);
      if (fallback) expectFromCpu(engine, await call(engine), expected);
      else await expect(call(engine)).rejects.toMatchObject({ code: 'device-lost' });
      expect(watch.live.size).toBe(survivors);
      Reflect.deleteProperty(device, 'lost');
    }
  });
});
