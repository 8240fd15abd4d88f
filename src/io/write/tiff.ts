import { allocating } from '../../core/job.js';
import { type Bytes, viewOf } from '../bytes.js';

/** The value of a TIFF tag. The array's type gives the field's: bytes are ASCII. */
export type TagValue = Uint8Array | Uint16Array | Uint32Array | Float64Array;

/** The TIFF field type for each element size. */
const FIELD_TYPES: Readonly<Record<number, number>> = { 1: 2, 2: 3, 4: 4, 8: 12 };
const STRIP_OFFSETS: number = 273;
const STRIP_BYTE_COUNTS: number = 279;
const DIRECTORY_AT: number = 8;

/**
 * A little-endian TIFF of one image whose strips are still to be filled, from `imageAt` on. Empty tags are
 * left out.
 *
 *   | header | directory | values longer than 4 bytes | strips |
 */
export function layOutTiff(
  imageTags: Readonly<Record<number, TagValue>>,
  stripLengths: Uint32Array,
): { bytes: Bytes; imageAt: number } {
  const stripOffsets = new Uint32Array(stripLengths.length);
  // Whole-number properties come in ascending order, which the directory requires.
  const tags = Object.entries<TagValue>({
    ...imageTags,
    [STRIP_OFFSETS]: stripOffsets,
    [STRIP_BYTE_COUNTS]: stripLengths,
  }).filter(([, value]) => value.length > 0);
  let end = aligned(DIRECTORY_AT + 2 + 12 * tags.length + 4);
  const valueOffsets = tags.map(([, { byteLength }]) => {
    const offset = end;
    if (byteLength > 4) end = aligned(end + byteLength);
    return offset;
  });
  const imageAt = end;
  for (const [strip, length] of stripLengths.entries()) {
    stripOffsets[strip] = end;
    end += length;
  }

  const bytes = allocating(`a TIFF of ${end} bytes`, () => new Uint8Array(end));
  const view = viewOf(bytes);
  bytes.set([0x49, 0x49, 42, 0, DIRECTORY_AT]);
  view.setUint16(DIRECTORY_AT, tags.length, true);
  for (const [i, [tag, value]] of tags.entries()) {
    const entry = DIRECTORY_AT + 2 + 12 * i;
    view.setUint16(entry, Number(tag), true);
    view.setUint16(entry + 2, FIELD_TYPES[value.BYTES_PER_ELEMENT], true);
    view.setUint32(entry + 4, value.length, true);
    if (value.byteLength > 4) view.setUint32(entry + 8, valueOffsets[i], true);
    const content = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    bytes.set(content, value.byteLength > 4 ? valueOffsets[i] : entry + 8);
  }
  return { bytes, imageAt };
}

function aligned(offset: number): number {
  return 8 * Math.ceil(offset / 8);
}
