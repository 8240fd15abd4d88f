import type * as Threads from 'node:worker_threads';
import { Job } from '../core/job.js';
import type { Progress } from '../core/steps.js';
import { VERSION } from '../generated/version.js';
import {
  describeFailure,
  importInNode,
  type Port,
  type Reply,
  type Request,
  runTask,
  type TaskTable,
} from './protocol.js';
import { transferred } from './transfer.js';

/** What a worker holds for one job. */
interface Share {
  readonly controller: AbortController;
  readonly job: Job;
  readonly state: object;
  /** Settles after the tasks that have arrived so far. */
  queue: Promise<void>;
}

const PROGRESS_MILLISECONDS: number = 30;

async function parentPort(): Promise<Port<Reply, Request>> {
  if (typeof self === 'object' && 'postMessage' in self) {
    return {
      post: (message, transfer) => self.postMessage(message, { transfer }),
      listen: (receive) => self.addEventListener('message', ({ data }) => receive(data)),
    };
  }
  const { parentPort: port } = await importInNode<typeof Threads>('node:worker_threads');
  return {
    post: (message, buffers) => port?.postMessage(message, buffers),
    listen: (receive) => port?.on('message', receive),
  };
}

function newShare(): Share {
  const controller = new AbortController();
  return { controller, job: new Job({ signal: controller.signal }), state: {}, queue: Promise.resolve() };
}

/** Makes this worker answer requests for `tasks`. Jobs take turns at the pauses of their tasks. */
export async function serve(tasks: TaskTable): Promise<void> {
  const port = await parentPort();
  const shares = new Map<number, Share>();

  async function answer(
    { job, state }: Share,
    { call, task, input }: Request & { kind: 'run' },
  ): Promise<void> {
    let reported = -Infinity;
    const report = (progress: Progress): void => {
      if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
      reported = performance.now();
      port.post({ kind: 'progress', call, progress });
    };
    try {
      const result = await runTask(tasks[task], input, state, job, report);
      port.post({ kind: 'result', call, result }, transferred(result));
    } catch (error) {
      port.post({ kind: 'failure', call, ...describeFailure(error) });
    }
  }

  port.listen((request) => {
    const share = shares.get(request.job) ?? newShare();
    if (request.kind === 'end') {
      share.controller.abort();
      shares.delete(request.job);
    } else {
      shares.set(request.job, share);
      share.queue = share.queue.then(() => answer(share, request));
    }
  });
  port.post({ kind: 'ready', version: VERSION });
}
