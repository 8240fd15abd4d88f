import { expect, it } from 'vitest';
import { run } from '../support/project.js';
import { describeJobsOnCpu } from './jobs-behaviour.js';

await describeJobsOnCpu();

it('lets Node exit after fits on workers that finish, are aborted and fail, with no destroy', async () => {
  const program = `
    import { createEngine } from 'webgpu-splines';
    const engine = await createEngine({ backend: 'cpu', workers: 2 });
    const column = (step) => Float64Array.from({ length: 20_000 }, (_, i) => (i * step) % 1);
    const points = { x: column(0.7548776662), y: column(0.5698402909), z: column(0.1) };
    const controller = new AbortController();
    const inDescent = (act) => ({ stage }) => stage === 'descend' && act();
    for (const options of [
      {},
      { onProgress: inDescent(() => JSON.parse('')) },
      { onProgress: inDescent(() => controller.abort()), signal: controller.signal },
    ]) {
      const fit = engine.fitScattered(points, { cells: [256, 256], smoothing: 1, ...options });
      console.log(await fit.then(({ report }) => report.backend, ({ name }) => name));
    }`;
  expect(await run(process.execPath, ['--input-type=module', '-e', program])).toBe(
    'cpu\nSyntaxError\nAbortError\n',
  );
});
