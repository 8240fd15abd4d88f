// Runs the cases away from the page, since the core holds its thread until it is done.
import { readPoints } from 'webgpu-splines/io';
import { describeAdapter, openEngines } from '../shared/engines.js';
import { messageOf } from '../shared/format.js';
import { SAMPLE_URL } from '../shared/sample.js';
import { cases } from './cases.js';
import { measure, type Result } from './measure.js';

/** What the worker tells the page. */
export type Message =
  | { readonly kind: 'machine'; readonly adapter: string; readonly software: boolean }
  | { readonly kind: 'running'; readonly name: string }
  | { readonly kind: 'result'; readonly result: Result }
  | { readonly kind: 'done' }
  | { readonly kind: 'failed'; readonly reason: string };

const send: (message: Message) => void = (message) => postMessage(message);

async function runAll(scale: number): Promise<void> {
  const engines = await openEngines();
  send({ kind: 'machine', adapter: describeAdapter(engines), software: engines.software });
  for (const each of cases(scale, await readPoints(SAMPLE_URL))) {
    send({ kind: 'running', name: each.name });
    send({ kind: 'result', result: await measure(each, engines) });
  }
}

addEventListener('message', ({ data: scale }: MessageEvent<number>) => {
  runAll(scale).then(
    () => send({ kind: 'done' }),
    (error) => send({ kind: 'failed', reason: messageOf(error) }),
  );
});
