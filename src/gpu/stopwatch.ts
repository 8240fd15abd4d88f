import { USAGE } from './buffers.js';

/** Where the time of some calls went, in milliseconds. Host and device work side by side. */
export interface Timing {
  /** From start to end: `host + waiting`. */
  readonly total: number;
  /** The time spent on anything but waiting for the device. No GPU, however fast, would shorten it. */
  readonly host: number;
  /** The time in which the host had nothing to do until the device answered. */
  readonly waiting: number;
  /** The time of the kernels by the device's own clock, if it has the feature `'timestamp-query'`. */
  readonly device: number | undefined;
}

/** The start and the end of a submission's kernels, as u64 nanoseconds. */
const STAMP_BYTES: number = 16;
const MAP_READ: number = 0x1;

/** Times the jobs on a device, from its making until `stop`. */
export class Stopwatch {
  /** Where a submission writes its two timestamps, if the device can. */
  readonly querySet: GPUQuerySet | undefined;
  readonly #device: GPUDevice | undefined;
  readonly #start: number = performance.now();
  readonly #stamps: GPUBuffer[] = [];
  #resolved: GPUBuffer | undefined;
  #lastActive: number = this.#start;
  #waiting: number = 0;

  constructor(device: GPUDevice | undefined) {
    this.#device = device;
    if (device?.features.has('timestamp-query')) {
      this.querySet = device.createQuerySet({ type: 'timestamp', count: 2 });
    }
  }

  /** The host has been at work until now. */
  active(): void {
    this.#lastActive = performance.now();
  }

  /** The device has answered. Waits overlap each other and the host's work, so only the time since that counts. */
  answered(): void {
    this.#waiting += performance.now() - this.#lastActive;
    this.active();
  }

  /** Saves the timestamps that the commands in `encoder` have written. */
  collect(encoder: GPUCommandEncoder): void {
    const [device, size] = [this.#device, STAMP_BYTES];
    if (!device || !this.querySet) return;
    this.#resolved ??= device.createBuffer({ size, usage: USAGE.queryResolve | USAGE.copySource });
    const stamps = device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTarget });
    encoder.resolveQuerySet(this.querySet, 0, 2, this.#resolved, 0);
    encoder.copyBufferToBuffer(this.#resolved, 0, stamps, 0, size);
    this.#stamps.push(stamps);
  }

  async stop(): Promise<Timing> {
    const total = performance.now() - this.#start;
    const durations = await Promise.all(this.#stamps.map(millisecondsIn));
    for (const each of [...this.#stamps, this.#resolved, this.querySet]) each?.destroy();
    const sum = durations.reduce((a, b) => a + b, 0);
    const device = this.querySet && !Number.isNaN(sum) ? sum : undefined;
    return { total, host: total - this.#waiting, waiting: this.#waiting, device };
  }
}

/** NaN if the device is gone. */
function millisecondsIn(stamps: GPUBuffer): Promise<number> {
  const read = (): number => {
    const [start, end] = new BigInt64Array(stamps.getMappedRange());
    // A device may reset its counter at any time.
    return Math.max(Number(end - start), 0) / 1e6;
  };
  return stamps.mapAsync(MAP_READ).then(read, () => NaN);
}
