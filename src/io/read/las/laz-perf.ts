import { inNode } from '../../node.js';

/** The part of laz-perf's Emscripten module that is used. */
interface LazPerf {
  readonly HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  readonly ChunkDecoder: new () => {
    open(format: number, recordLength: number, pointer: number): void;
    getPoint(pointer: number): void;
    delete(): void;
  };
}

type Factory = (settings: { wasmBinary: ArrayBuffer; printErr: () => void }) => Promise<LazPerf>;

/** Decodes one chunk into blocks of records. A block is valid until the next is asked for. */
export type Decompressor = (chunk: Uint8Array, count: number) => Generator<Uint8Array>;

/** A few milliseconds of decoding. */
const BLOCK_BYTES: number = 2 ** 18;

let wasmBinary: Promise<ArrayBuffer> | undefined;

/** A decompressor with a WebAssembly memory of its own, so that a damaged file cannot harm another. */
export async function createDecompressor(format: number, recordLength: number): Promise<Decompressor> {
  const laz = await instantiate();
  const perBlock = Math.ceil(BLOCK_BYTES / recordLength);
  const output = laz._malloc(perBlock * recordLength);
  return function* decompress(chunk: Uint8Array, count: number): Generator<Uint8Array> {
    const input = laz._malloc(chunk.length);
    laz.HEAPU8.set(chunk, input);
    const decoder = new laz.ChunkDecoder();
    decoder.open(format, recordLength, input);
    for (let first = 0; first < count; first += perBlock) {
      const end = output + recordLength * Math.min(perBlock, count - first);
      for (let record = output; record < end; record += recordLength) decoder.getPoint(record);
      yield laz.HEAPU8.subarray(output, end);
    }
    decoder.delete();
    laz._free(input);
  };
}

async function instantiate(): Promise<LazPerf> {
  wasmBinary ??= unpackWasm();
  const settings = { wasmBinary: await wasmBinary, printErr: () => {} };
  // The package is CommonJS, which bundlers expose in either of two ways.
  const loaded = (await import('laz-perf')) as unknown as { create?: Factory; default: { create: Factory } };
  const create = loaded.create ?? loaded.default.create;
  return inNode() ? withoutProcessHandlers(() => create(settings)) : create(settings);
}

async function unpackWasm(): Promise<ArrayBuffer> {
  const { lazWasmBase64 } = await import('../../../generated/laz-wasm.js');
  const packed = Uint8Array.from(atob(lazWasmBase64), (character) => character.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

/** Emscripten installs handlers that would end the caller's process on errors that the caller handles. */
function withoutProcessHandlers<Result>(action: () => Result): Result {
  const emitter: NodeJS.EventEmitter = process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const counts = events.map((event) => emitter.listenerCount(event));
  const result = action();
  for (const [i, event] of events.entries()) {
    for (const added of emitter.listeners(event).slice(counts[i])) emitter.off(event, added as () => void);
  }
  return result;
}
