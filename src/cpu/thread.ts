import type * as Threads from 'node:worker_threads';
import { SplineError } from '../core/errors.js';
import type { Progress } from '../core/steps.js';
import { importInNode, type Port, type Reply, type Request } from './protocol.js';
import { transferred } from './transfer.js';

/** A started worker of either platform. */
interface Connection extends Port<Request, Reply> {
  onFailure(fail: (reason: string) => void): void;
  /** Whether the worker keeps the process from exiting. */
  keepAlive(busy: boolean): void;
  terminate(): void;
}

interface Call {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  readonly job: number;
  readonly onProgress?: (progress: Progress) => void;
}

function connectWeb(script?: URL): Connection {
  // Bundlers find the worker by exactly this expression.
  const worker = script
    ? new Worker(script, { type: 'module' })
    : new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  return {
    post: (message, transfer) => worker.postMessage(message, { transfer }),
    listen: (receive) => worker.addEventListener('message', ({ data }) => receive(data)),
    onFailure(fail): void {
      worker.onerror = (event): void => {
        event.preventDefault();
        fail(event.message ?? 'its script could not be loaded');
      };
      worker.onmessageerror = (): void => fail('its reply could not be read');
    },
    keepAlive(): void {},
    terminate: () => worker.terminate(),
  };
}

async function connectNode(script?: URL): Promise<Connection> {
  const threads = await importInNode<typeof Threads>('node:worker_threads');
  // Relative to a variable, or bundlers would copy the script once more as an asset.
  const here = import.meta.url;
  const entry = script ?? new URL('./worker.js', here);
  const loader = here.endsWith('.ts') ? [new URL('../../scripts/load-typescript.js', here)] : [];
  // A worker that starts from a file refuses the `--input-type` that it inherits from `node -e`.
  const source = [...loader, entry].map((url) => `await import(${JSON.stringify(url)});`).join('');
  const worker = new threads.Worker(new URL(`data:text/javascript,${encodeURIComponent(source)}`));
  return {
    post: (message, buffers) => worker.postMessage(message, buffers),
    listen: (receive) => worker.on('message', receive),
    onFailure(fail): void {
      worker.on('error', (error) => fail(error.message));
      worker.on('messageerror', (error) => fail(error.message));
      worker.on('exit', (code) => fail(`it exited with code ${code}`));
    },
    keepAlive: (busy) => (busy ? worker.ref() : worker.unref()),
    terminate: () => worker.terminate(),
  };
}

/** One worker, and the calls that wait for it. */
export class Thread {
  readonly #connection: Connection;
  readonly #calls: Map<number, Call> = new Map();
  #lastCall: number = 0;
  #failure: SplineError | undefined;

  private constructor(connection: Connection) {
    this.#connection = connection;
    connection.listen((reply) => this.#receive(reply));
    connection.onFailure((reason) => this.stop(reason));
  }

  /** Starts a worker, and waits until it listens. */
  static async start(script?: URL): Promise<Thread> {
    const thread = new Thread(typeof Worker === 'function' ? connectWeb(script) : await connectNode(script));
    await new Promise((resolve, reject) => thread.#calls.set(0, { resolve, reject, job: 0 }));
    return thread;
  }

  get alive(): boolean {
    return !this.#failure;
  }

  call(job: number, task: string, input: unknown, onProgress?: Call['onProgress']): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure;
      const call = ++this.#lastCall;
      this.#connection.post({ kind: 'run', job, call, task, input }, transferred(input));
      this.#calls.set(call, { resolve, reject, job, onProgress });
      this.#connection.keepAlive(true);
    });
  }

  /** Stops the tasks of `job` at their next pause, and drops its state. Its open calls never settle. */
  end(job: number): void {
    if (this.#failure) return;
    this.#connection.post({ kind: 'end', job });
    for (const [id, call] of this.#calls) if (call.job === job) this.#forget(id);
  }

  /** Ends the worker and fails its calls. */
  stop(reason: string): void {
    this.#failure ??= new SplineError('worker-failure', `a worker stopped: ${reason}`);
    for (const call of this.#calls.values()) call.reject(this.#failure);
    this.#calls.clear();
    this.#connection.terminate();
  }

  #receive(reply: Reply): void {
    const id = reply.kind === 'ready' ? 0 : reply.call;
    const call = this.#calls.get(id);
    if (!call) return;
    try {
      if (reply.kind === 'progress') return void call.onProgress?.(reply.progress);
      if (reply.kind === 'failure') throw new SplineError(reply.code, reply.message);
      call.resolve(reply.kind === 'result' ? reply.result : undefined);
    } catch (error) {
      call.reject(error);
    }
    this.#forget(id);
  }

  #forget(id: number): void {
    this.#calls.delete(id);
    this.#connection.keepAlive(this.#calls.size > 0);
  }
}
