import { expect, it, onTestFinished } from 'vitest';
import { WorkerPool } from '../../src/cpu/pool.js';
import { describePool, SCRIPT, withTeam } from './pool-behaviour.js';
import { SAMPLE_TASKS } from './sample-tasks.js';

describePool();

it('fails the job of a worker that dies, and replaces the worker', async () => {
  const pool = new WorkerPool(1, SAMPLE_TASKS, SCRIPT);
  onTestFinished(() => pool.destroy());
  await expect(withTeam(pool, (team) => team.run(0, 'exit'))).rejects.toMatchObject({
    code: 'worker-failure',
  });
  expect(await withTeam(pool, (team) => team.all('append', () => team.inThread))).toEqual(['false']);
});
