import type { Span } from './buffers.js';
import type { Commands } from './commands.js';
import type { GpuContext } from './context.js';
import type { Faults } from './faults.js';

/** A fence follows this many submissions, so between one and two times as many are in flight. */
const SUBMISSIONS_PER_FENCE: number = 8;
/** Or this many bytes of writes, of which the driver holds a copy until the device has taken them. */
const BYTES_PER_FENCE: number = 2 ** 25;

/**
 * One job's writes and submissions, in order. A submission whose pipelines are still compiling is held back
 * with all that follows it, so recording never waits for the compiler.
 */
export class JobQueue {
  readonly #context: GpuContext;
  readonly #faults: Faults;
  #held: number = 0;
  #backlog: Promise<void> = Promise.resolve();
  #closed: boolean = false;
  #fence: Promise<unknown> | undefined;
  /** The work since that fence, as a share of what may pass between two. */
  #unfenced: number = 0;

  constructor(context: GpuContext, faults: Faults) {
    this.#context = context;
    this.#faults = faults;
  }

  /** Resolves once the device has been given everything so far. There is none if it has already. */
  get backlog(): Promise<void> | undefined {
    return this.#held > 0 ? this.#backlog : undefined;
  }

  /** `bytes` may be reused at once. */
  write({ buffer, offset }: Span, bytes: Uint8Array<ArrayBuffer>): void {
    const stable = this.#held > 0 ? bytes.slice() : bytes;
    this.#unfenced += bytes.length / BYTES_PER_FENCE;
    this.#inTurn(() => this.#context.device.queue.writeBuffer(buffer, offset, stable));
  }

  submit(commands: Commands, uniforms: GPUBuffer): void {
    this.#unfenced += 1 / SUBMISSIONS_PER_FENCE;
    this.#inTurn(() => commands.submit(uniforms, this.#context.stopwatch), commands.compiling());
  }

  /** What to wait for before adding more: now and then the fence before the last, and mostly nothing. */
  throttle(): Promise<unknown> | undefined {
    if (this.#unfenced < 1) return undefined;
    const previous = this.#fence ?? this.backlog;
    this.#fence = this.drained();
    return previous;
  }

  /** Resolves once the device has done everything so far. */
  async drained(): Promise<void> {
    this.#unfenced = 0;
    this.#fence = undefined;
    if (this.backlog) await this.backlog;
    await this.#context.device.queue
      .onSubmittedWorkDone()
      .catch((error: Error) => this.#context.markLost(error.message));
  }

  /** Drops what is held back, since its buffers are about to pass to other jobs. */
  close(): void {
    this.#closed = true;
  }

  #inTurn(calls: () => void, compiling?: Promise<unknown>): void {
    if (this.#held === 0 && !compiling) {
      if (!this.#closed) this.#faults.watch(calls);
      return;
    }
    this.#held++;
    this.#backlog = Promise.all([this.#backlog, compiling])
      .then(() => {
        if (!this.#closed) this.#faults.watch(calls);
      })
      .catch((error: Error) => {
        this.#faults.add(error);
        this.close();
      })
      .finally(() => this.#held--);
  }
}
