import type * as Zlib from 'node:zlib';
import { importInNode } from '../cpu/protocol.js';
import { type Bytes, deflate } from './bytes.js';
import { inNode } from './node.js';

/**
 * A zlib stream of bytes that repeat only in runs, as differences of heights do. Node can be told to look for
 * nothing else, which is four times as fast for a twentieth more bytes.
 */
export async function deflateRuns(bytes: Bytes): Promise<Uint8Array> {
  if (!inNode()) return deflate(bytes);
  const zlib = await importInNode<typeof Zlib>('node:zlib');
  // With room for all the output, the other thread finishes without waiting for this one.
  const options = { strategy: zlib.constants.Z_RLE, memLevel: 9, chunkSize: bytes.length + 1024 };
  return new Promise((resolve, reject) => {
    // The copy lets go of the room that was not needed.
    zlib.deflate(bytes, options, (error, result) =>
      error ? reject(error) : resolve(new Uint8Array(result)),
    );
  });
}
