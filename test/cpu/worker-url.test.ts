// Needs the built package: run `npm run build` first.
import { expect, it, onTestFinished } from 'vitest';
import { createEngine } from '../../src/index.js';
import { readPoints } from '../../src/io/index.js';
import { randomPoints } from '../support/points.js';

const script = (source) => `data:text/javascript,${encodeURIComponent(source)}`;

it.each([
  ['the bundled worker', new URL('../../dist/worker.js', import.meta.url), []],
  [
    'the worker of another version',
    script(
      "(await import('node:worker_threads')).parentPort.postMessage({ kind: 'ready', version: '0.0.1' })",
    ),
    [expect.stringContaining('version 0.0.1')],
  ],
  ['a script that fails', script("throw new Error('mine')"), [expect.stringContaining('mine')]],
])('with %s as workerUrl, a fit finishes and says what went wrong', async (_, workerUrl, warnings) => {
  const engine = await createEngine({ backend: 'cpu', workers: 1, workerUrl });
  onTestFinished(() => engine.destroy());
  const { report } = await engine.fitScattered(randomPoints(2000), {
    method: 'polynomial',
    cells: [110, 110],
  });
  expect(report.warnings).toEqual(warnings);
});

it.each([3, '', 'relative.js'])('refuses the workerUrl %j in Node', async (workerUrl) => {
  await expect(createEngine({ workerUrl })).rejects.toMatchObject({ code: 'invalid-option' });
  await expect(readPoints(new Uint8Array(), { workerUrl })).rejects.toMatchObject({ code: 'invalid-option' });
});
