import type * as Fs from 'node:fs';
import { SplineError, show } from '../../core/errors.js';
import { importInNode } from '../../cpu/protocol.js';
import { describeFailure, inNode } from '../node.js';
import { type ByteSource, chunksOf, Spool } from './byte-source.js';

/** A file of points. A string is a URL or, in Node, a path. */
export type PointInput =
  Blob | ArrayBuffer | Uint8Array | URL | string | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

/** The first request of a URL asks for this much, which shows whether the server serves ranges. */
const FIRST_RANGE: number = 2 ** 16;

/** The bytes of `input`. `label` names it in messages if it has no name of its own. */
export async function openInput(input: PointInput, label: string, signal?: AbortSignal): Promise<ByteSource> {
  const name = nameOf(input) ?? label;
  const refuse = (cause: unknown): never => {
    signal?.throwIfAborted();
    if (cause instanceof SplineError) throw cause;
    const reason = describeFailure(cause, 'there is no such file');
    throw new SplineError('unreadable-input', `${name} cannot be read: ${reason}`, { cause });
  };
  const source = await sourceOf(input, name, signal).catch(refuse);
  return {
    name,
    get knownSize(): number | undefined {
      return source.knownSize;
    },
    read: (offset, length) => source.read(offset, length).catch(refuse),
    abandon: () => source.abandon?.(),
  };
}

function nameOf(input: PointInput): string | undefined {
  if (input instanceof Blob) return (input as File).name;
  if (inNode() && (input as { fd?: unknown } | null)?.fd === 0) return 'standard input';
  if (typeof input !== 'string' && !(input instanceof URL)) return undefined;
  const text = String(input);
  if (text.startsWith('data:')) return undefined;
  if (/[\r\n]/.test(text)) {
    throw new SplineError(
      'invalid-argument',
      `a string must be a path or a URL, but is ${show(text)}; pass text as new Blob([text])`,
    );
  }
  // Passwords and signed queries do not belong in messages.
  return /^https?:/i.test(text) ? text.replace(/\/\/[^/]*@/, '//').replace(/[?#].*/, '') : text;
}

async function sourceOf(input: PointInput, name: string, signal?: AbortSignal): Promise<ByteSource> {
  if (typeof input === 'string' || input instanceof URL) {
    const text = String(input);
    if (!inNode() || /^(https?|blob|data):/i.test(text)) return fromUrl(text, name, signal);
    return fromPath(text.startsWith('file:') ? new URL(text) : text, name);
  }
  if (input instanceof Blob) {
    return sized(
      name,
      input.size,
      async (from, to) => new Uint8Array(await input.slice(from, to).arrayBuffer()),
    );
  }
  if (input instanceof ArrayBuffer || ArrayBuffer.isView(input)) {
    const bytes = asBytes(input);
    return sized(name, bytes.length, async (from, to) => bytes.subarray(from, to));
  }
  if (input instanceof ReadableStream) return new Spool(name, copies(name, chunksOf(input)));
  if (Symbol.asyncIterator in Object(input)) return new Spool(name, copies(name, input));
  throw new SplineError(
    'invalid-argument',
    `${name} must be a File, a Blob, bytes, a stream, a URL or a path, but is ${show(input)}`,
  );
}

/** A plain Uint8Array even for a Buffer, so that the parsers see one type. */
function asBytes(data: ArrayBuffer | ArrayBufferView): Uint8Array {
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** A stream may reuse its buffer for the next chunk. */
async function* copies(name: string, stream: AsyncIterable<unknown>): AsyncGenerator<Uint8Array> {
  for await (const chunk of stream) {
    if (ArrayBuffer.isView(chunk)) yield asBytes(chunk).slice();
    else throw new SplineError('invalid-argument', `${name} must give bytes, but gave ${show(chunk)}`);
  }
}

/** A source whose `slice` is only ever asked for bytes that exist. */
function sized(
  name: string,
  size: number,
  slice: (from: number, to: number) => Promise<Uint8Array>,
): ByteSource {
  return {
    name,
    knownSize: size,
    async read(offset: number, length: number): Promise<Uint8Array> {
      const end = Math.min(size, offset + length);
      if (end <= offset) return new Uint8Array(0);
      const bytes = await slice(offset, end);
      if (bytes.length === end - offset) return bytes;
      throw new SplineError('source-changed', `${name} changed while it was being read`);
    },
  };
}

async function fromPath(path: string | URL, name: string): Promise<ByteSource> {
  const fs = await importInNode<typeof Fs>('node:fs');
  const status = await fs.promises.stat(path);
  if (!status.isFile()) return new Spool(name, copies(name, fs.createReadStream(path)));
  // Opening for each read costs little beside a megabyte, and leaves the caller nothing to close.
  return sized(name, status.size, async (from, to) => {
    const file = await fs.promises.open(path);
    try {
      const bytes = new Uint8Array(to - from);
      const { bytesRead } = await file.read(bytes, 0, bytes.length, from);
      return bytes.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  });
}

async function fromUrl(url: string, name: string, signal?: AbortSignal): Promise<ByteSource> {
  const get = async (range?: string): Promise<Response> => {
    const response = await fetch(url, { signal, headers: range ? { range: `bytes=${range}` } : {} });
    if (response.ok) return response;
    await response.body?.cancel();
    throw new Error(`the server answered ${response.status} ${response.statusText}`.trim());
  };
  let response = await get(`0-${FIRST_RANGE - 1}`);
  if (response.status === 206) {
    // Another origin may hide this header, and a range of an encoded body cannot be decoded.
    const size = Number(response.headers.get('content-range')?.split('/')[1]);
    if (size > 0 && !response.headers.has('content-encoding')) {
      const start = new Uint8Array(await response.arrayBuffer());
      return sized(name, size, async (from, to) =>
        to <= start.length
          ? start.subarray(from, to)
          : new Uint8Array(await (await get(`${from}-${to - 1}`)).arrayBuffer()),
      );
    }
    await response.body?.cancel().catch(() => {});
    response = await get();
  }
  return new Spool(name, chunksOf(response.body ?? new Blob().stream()));
}
