import type * as Stream from 'node:stream';
import type * as Url from 'node:url';
import { SplineError, show } from '../../core/errors.js';
import { importInNode } from '../../cpu/protocol.js';
import { inNode } from '../node.js';
import { type Content, pour, unwritable } from './content.js';
import { writeFiles } from './files.js';

/** A writable stream of Node's own kind. */
export interface NodeWritable {
  write(chunk: Uint8Array): boolean;
  end(): unknown;
}

/** Where a file goes: a stream, such as that of a browser's file handle, or in Node a path. */
export type Destination = WritableStream<Uint8Array> | NodeWritable | string | URL;

/** Writes `content`. A file appears whole or not at all. A stream is closed, or aborted on failure. */
export async function writeTo(destination: Destination, content: Content): Promise<void> {
  if (destination instanceof WritableStream) return writeToStream(destination.getWriter(), content);
  if (inNode()) {
    if (isNodeStream(destination)) return writeToStream(await writerOf(destination), content);
    const path = await pathOf(destination);
    if (path) return writeFiles([{ path, content }]);
  }
  const kinds = inNode() ? 'a path or a writable stream' : 'a WritableStream';
  throw new SplineError('invalid-argument', `destination must be ${kinds}, but is ${show(destination)}`);
}

/** An HTTP response is one too, though it is not of the class. */
function isNodeStream(destination: unknown): destination is Stream.Writable {
  return ['write', 'end', 'on'].every((method) => typeof Object(destination)[method] === 'function');
}

async function pathOf(destination: unknown): Promise<string | undefined> {
  if (typeof destination !== 'string' && !(destination instanceof URL)) return undefined;
  const text = String(destination);
  if (text.startsWith('file:')) return (await importInNode<typeof Url>('node:url')).fileURLToPath(text);
  return /^\w\w+:\/\//.test(text) ? undefined : text;
}

type Writer = Pick<WritableStreamDefaultWriter<Uint8Array>, 'write' | 'close' | 'abort'>;

async function writeToStream(writer: Writer, content: Content): Promise<void> {
  const refuse = (cause: unknown): never => {
    throw unwritable('the stream', cause);
  };
  try {
    await pour(content, undefined, (bytes) => writer.write(bytes).catch(refuse));
    await writer.close().catch(refuse);
  } catch (error) {
    await writer.abort(error).catch(() => {});
    throw error;
  }
}

/** `Writable.toWeb` would do, but it counts a stream's buffer in pieces, and so lets thousands of them pile up. */
async function writerOf(stream: Stream.Writable): Promise<Writer> {
  const { promises } = await importInNode<typeof Stream>('node:stream');
  const finished = promises.finished(stream, { readable: false });
  // A failure is thrown by the next write.
  finished.catch(() => {});
  return {
    write: (bytes) =>
      new Promise((resolve, reject) => {
        stream.write(bytes, (error) => (error ? reject(stream.errored ?? error) : resolve()));
      }),
    close: () => {
      stream.end();
      return finished;
    },
    abort: async (reason) => void stream.destroy(reason instanceof Error ? reason : undefined),
  };
}
