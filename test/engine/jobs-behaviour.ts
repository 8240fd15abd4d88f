// What every call on the CPU owes its caller, on every platform.
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Thread } from '../../src/cpu/thread.js';
import { createEngine } from '../../src/index.js';
import { randomPoints } from '../support/points.js';
import { abortInEachStage, CALLS, fitting, inChunks, withProgress } from './calls.js';
import { expectClose } from './samples.js';

const many = randomPoints(20_000);
const CALLS_ON_WORKERS = {
  'a multilevel fit on workers': fitting(inChunks(many, 4), { cells: [210, 210], smoothing: 0.1 }),
  'a polynomial fit on workers': fitting(many, { method: 'polynomial', cells: [100, 100] }),
};

export async function describeJobsOnCpu() {
  const engine = await createEngine({ backend: 'cpu', workers: 2 });
  afterAll(() => engine.destroy());

  describe.each(Object.entries({ ...CALLS, ...CALLS_ON_WORKERS }))('%s on the CPU', (_, call) => {
    it('reports progress, can be aborted in each stage, and then gives the same numbers', async () => {
      const { numbers, reports } = await withProgress(call, engine);
      const alongside = call(engine);
      await abortInEachStage(call, engine, reports);
      expect((await alongside).numbers).toEqual(numbers);
    });

    it('rejects with what its onProgress throws, or with the reason of an earlier abort', async () => {
      const onProgress = () => {
        throw new RangeError('from the caller');
      };
      await expect(call(engine, { onProgress })).rejects.toThrow('from the caller');
      await expect(call(engine, { signal: AbortSignal.abort('before') })).rejects.toBe('before');
    });
  });

  it.each(Object.entries(CALLS_ON_WORKERS))('%s agrees with one thread', async (_, call) => {
    const tasks = vi.spyOn(Thread.prototype, 'call');
    onTestFinished(() => tasks.mockRestore());
    const { numbers, warnings } = await call(engine);
    expect(new Set(tasks.mock.contexts).size).toBe(2);
    expect(warnings.join()).not.toContain('Workers');
    expectClose(numbers, (await call(await createEngine({ backend: 'cpu', workers: 0 }))).numbers, 1e-12);
  });

  it('runs all small calls at once, in this thread, with the numbers that each gives alone', async () => {
    const tasks = vi.spyOn(Thread.prototype, 'call');
    onTestFinished(() => tasks.mockRestore());
    const together = await Promise.all(Object.values(CALLS).map((call) => call(engine)));
    for (const [index, call] of Object.values(CALLS).entries()) {
      expect(together[index].numbers).toEqual((await call(engine)).numbers);
    }
    expect(tasks).not.toHaveBeenCalled();
  });

  it.each(['multilevel', 'polynomial'])(
    'aborts a %s fit whose source stalls, and closes it',
    async (method) => {
      const controller = new AbortController();
      let [resume, closed] = [() => {}, false];
      async function* source() {
        try {
          yield many;
          controller.abort('enough');
          await new Promise((resolve) => {
            resume = resolve;
          });
          for (;;) yield many;
        } finally {
          closed = true;
        }
      }
      await expect(engine.fitScattered(source, { method, signal: controller.signal })).rejects.toBe('enough');
      resume();
      await vi.waitUntil(() => closed, 60_000);
    },
  );
}
