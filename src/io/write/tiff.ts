// The structure of a little-endian TIFF 6.0 or BigTIFF file, as far as the pixels.
import { type Bytes, viewOf } from '../bytes.js';

/** The value of a TIFF tag. The array's type gives the field's: bytes are ASCII. */
export type TagValue = Uint8Array | Uint16Array | Uint32Array | BigUint64Array | Float64Array;

/** The tags of one image, by number. Empty ones are left out. */
export type Tags = Readonly<Record<number, TagValue>>;

/** The start of a file. The tags' values may change until it is written, so that they can hold offsets. */
export interface TiffHead {
  readonly length: number;
  writeTo(bytes: Bytes): void;
}

/** How the two kinds of file differ: in their first bytes, and in the bytes of an offset and of a tag count. */
const CLASSIC = { signature: [0x49, 0x49, 42, 0], word: 4, tally: 2 } as const;
const BIG = { signature: [0x49, 0x49, 43, 0, 8, 0, 0, 0], word: 8, tally: 8 } as const;

/** The field type for each element size, but for 64-bit integers. */
const FIELD_TYPES: Readonly<Record<number, number>> = { 1: 2, 2: 3, 4: 4, 8: 12 };
const LONG8: number = 16;

/**
 * Lays out all that comes before the pixels. `preamble` is text for readers that look for it.
 *
 *   | header | preamble | a directory for each image | values longer than an offset |
 */
export function layOutTiff(
  images: readonly Tags[],
  big: boolean = false,
  preamble: Uint8Array = new Uint8Array(0),
): TiffHead {
  const { signature, word, tally } = big ? BIG : CLASSIC;
  const entryBytes = 4 + 2 * word;
  let end = aligned(signature.length + word + preamble.length, 2);
  const reserve = (length: number, alignment: number): number => {
    const at = aligned(end, alignment);
    end = at + length;
    return at;
  };
  const directories = images.map((tags) => {
    // Whole-number properties come in ascending order, which a directory requires.
    const entries = Object.entries(tags).filter(([, value]) => value.length > 0);
    return { entries, at: reserve(tally + entryBytes * entries.length + word, 2) };
  });
  const places = directories.map(({ entries }) =>
    entries.map(([, { byteLength }]) => (byteLength > word ? reserve(byteLength, 8) : undefined)),
  );

  const writeTo = (bytes: Bytes): void => {
    const view = viewOf(bytes);
    const setWord = (at: number, value: number): void =>
      big ? view.setBigUint64(at, BigInt(value), true) : view.setUint32(at, value, true);
    bytes.set(signature);
    setWord(signature.length, directories[0].at);
    bytes.set(preamble, signature.length + word);
    for (const [image, { entries, at }] of directories.entries()) {
      view.setUint16(at, entries.length, true);
      for (const [i, [tag, value]] of entries.entries()) {
        const [entry, place] = [at + tally + entryBytes * i, places[image][i]];
        const type = value instanceof BigUint64Array ? LONG8 : FIELD_TYPES[value.BYTES_PER_ELEMENT];
        view.setUint16(entry, Number(tag), true);
        view.setUint16(entry + 2, type, true);
        setWord(entry + 4, value.length);
        if (place) setWord(entry + 4 + word, place);
        bytes.set(
          new Uint8Array(value.buffer, value.byteOffset, value.byteLength),
          place ?? entry + 4 + word,
        );
      }
      setWord(at + tally + entryBytes * entries.length, directories[image + 1]?.at ?? 0);
    }
  };
  return { length: aligned(end, 8), writeTo };
}

function aligned(offset: number, alignment: number): number {
  return alignment * Math.ceil(offset / alignment);
}
