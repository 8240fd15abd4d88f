import { multilevelWasmBase64 } from '../../../generated/multilevel-wasm.js';
import { Arena, type Calls, type CpuKernels, type KernelName } from './arena.js';

type Exports = Record<KernelName, (...numbers: number[]) => void> & { memory: WebAssembly.Memory };

const PAGE: number = 2 ** 16;
/** The calls that are copied into the module's memory at a time, and their place there, after the zeros. */
const BATCH: number = 512;
const CALLS_ADDRESS: number = 512;

/** Null once it is known that this thread cannot have it. */
let module: WebAssembly.Module | null | undefined;

/** An arena in the memory of the WebAssembly kernels, which make two calls at once. */
class VectorArena extends Arena {
  override readonly kernels: CpuKernels = 'webassembly';
  protected override reserved: number = 2048;
  readonly #exports: Exports;
  #calls: Int32Array = new Int32Array(0);

  constructor(compiled: WebAssembly.Module) {
    super();
    this.#exports = new WebAssembly.Instance(compiled).exports as Exports;
    this.grow(0);
  }

  override run(calls: Calls, first: number = 0, second: number = 0): void {
    const { integers, width } = calls;
    for (let from = 0; from < calls.length; from += BATCH * width) {
      const length = Math.min(BATCH * width, calls.length - from);
      this.#calls.set(integers.subarray(from, from + length));
      // An odd last call is made in both lanes.
      this.#calls.copyWithin(length, length - width, length);
      this.#exports[calls.kernel](CALLS_ADDRESS, CALLS_ADDRESS + 4 * length, first, second);
    }
    calls.length = 0;
  }

  protected override grow(length: number): void {
    const { memory } = this.#exports;
    memory.grow(Math.max(Math.ceil((8 * length - memory.buffer.byteLength) / PAGE), 0));
    this.numbers = new Float64Array(memory.buffer);
    this.#calls = new Int32Array(memory.buffer, CALLS_ADDRESS);
  }
}

function compile(): WebAssembly.Module | null {
  try {
    return new WebAssembly.Module(Uint8Array.from(atob(multilevelWasmBase64), (char) => char.charCodeAt(0)));
  } catch {
    // A page's security policy may forbid WebAssembly, and an old engine may lack its vectors.
    return null;
  }
}

/** A new arena with the fastest kernels that this thread may run. */
function fastestArena(): Arena {
  if (module === undefined) module = compile();
  try {
    return module ? new VectorArena(module) : new Arena();
  } catch {
    // Each instance reserves gigabytes of address space, which a process may be denied.
    return new Arena();
  }
}

let spare: WeakRef<Arena> | undefined;

/** The arena that this thread keeps between tasks, or a new one. Fresh memory costs more than a tile's arithmetic. */
export function borrowArena(): Arena {
  const arena = spare?.deref() ?? fastestArena();
  spare = undefined;
  return arena.clear();
}

/** Keeps an arena for the next task, until memory is next collected. */
export function keepArena(arena: Arena): void {
  spare = new WeakRef(arena);
}
