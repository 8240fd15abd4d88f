import { blend, correct, extend, merge, sumPoints, widen } from '../../../generated/multilevel.js';
import { SUMS } from './levels.js';

const REFERENCE = { sumPoints, merge, widen, blend, correct, extend } as const;

export type KernelName = keyof typeof REFERENCE;

/** What ran a fit's inner loops on the CPU. The two give the same bits. */
export type CpuKernels = 'webassembly' | 'javascript';

/** Where the moments of an empty cell are. Nothing writes there. */
export const ZEROS: number = 0;

/** A list of calls of one kernel. Each is a row of integers: see src/codegen/kernel/kernel.ts. */
export class Calls {
  integers: Int32Array = new Int32Array(1024);
  length: number = 0;
  readonly kernel: KernelName;
  readonly width: number;

  constructor(kernel: KernelName) {
    this.kernel = kernel;
    this.width = kernel === 'sumPoints' ? 5 : kernel === 'merge' || kernel === 'correct' ? 3 : 4;
  }

  add(out: number, first: number, second: number, third: number = 0, fourth: number = 0): void {
    if (this.length + 5 > this.integers.length) this.#grow();
    const { integers, length } = this;
    integers[length] = out;
    integers[length + 1] = first;
    integers[length + 2] = second;
    integers[length + 3] = third;
    integers[length + 4] = fourth;
    this.length = length + this.width;
  }

  #grow(): void {
    const held = this.integers;
    this.integers = new Int32Array(2 * held.length);
    this.integers.set(held);
  }
}

/** The one array that the kernels work on, and the reference kernels. Places in it count numbers. */
export class Arena {
  readonly kernels: CpuKernels = 'javascript';
  /** A claim may replace it. */
  numbers: Float64Array = new Float64Array(SUMS);
  /** The numbers before the first claim. */
  protected reserved: number = SUMS;
  #claimed: number = 0;

  /** The place of `length` numbers with unknown contents. */
  claim(length: number): number {
    const at = this.reserved + this.#claimed;
    this.#claimed += length;
    if (at + length > this.numbers.length) this.grow(Math.max(at + length, Math.ceil(1.5 * at)));
    return at;
  }

  /** Takes back every claim. */
  clear(): this {
    this.#claimed = 0;
    return this;
  }

  /** Makes the calls, of which none may read what another writes, and empties their list. */
  run(calls: Calls, first: number = 0, second: number = 0): void {
    REFERENCE[calls.kernel](this.numbers, calls.integers, calls.length, first, second);
    calls.length = 0;
  }

  protected grow(length: number): void {
    const held = this.numbers;
    this.numbers = new Float64Array(length);
    this.numbers.set(held);
  }
}
