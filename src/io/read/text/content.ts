import { type ByteSource, gunzip, piecesOf } from '../byte-source.js';
import { screened } from './foreign.js';
import { asciiCompatible, coalesce } from './lines.js';

/** The text of an input, unpacked, in an encoding in which digits are ASCII. */
export interface Content {
  readonly name: string;
  /** Starts at the top. `onRead` hears the share of the input that has been taken. */
  pieces(onRead?: (fraction: number) => void): AsyncIterable<Uint8Array>;
}

/** The content of `source`, in pieces of about `length` bytes. */
export function contentOf(source: ByteSource, gzipped: boolean, length: number): Content {
  const { name } = source;
  async function* stored(onRead?: (fraction: number) => void): AsyncGenerator<Uint8Array> {
    let done = 0;
    for await (const piece of piecesOf(source, length)) {
      done += piece.length;
      onRead?.(done / (source.knownSize ?? Infinity));
      yield piece;
    }
  }
  return {
    name,
    pieces(onRead): AsyncIterable<Uint8Array> {
      const bytes = gzipped ? coalesce(gunzip(name, stored(onRead)), Math.ceil(length / 4)) : stored(onRead);
      return asciiCompatible(screened(source, bytes));
    },
  };
}

/** The content as text, with the share of the input that has been taken. */
export async function* decoded(content: Content): AsyncGenerator<{ text: string; fraction: number }> {
  const decoder = new TextDecoder();
  let fraction = 0;
  for await (const piece of content.pieces((share) => (fraction = share))) {
    yield { text: decoder.decode(piece, { stream: true }), fraction };
  }
}

/** The first few hundred characters. */
export async function startOf(content: Content): Promise<string> {
  const length = 2 ** 10;
  for await (const piece of coalesce(content.pieces(), length))
    return new TextDecoder().decode(piece.subarray(0, length));
  return '';
}
