import { utf8, viewOf } from './bytes.js';
import type { GeoKeys } from './crs.js';

/** The three TIFF tags that hold GeoTIFF keys. LAS uses the same numbers for its records. */
export const GEO_TAG = { directory: 34735, doubles: 34736, texts: 34737 } as const;

/** The content of the three tags. */
export interface EncodedGeoKeys {
  readonly directory: Uint16Array;
  readonly doubles: Float64Array;
  readonly texts: Uint8Array;
}

/** The longest list of doubles that any key holds has seven; this leaves room. */
const MAX_DOUBLES: number = 16;
const MAX_KEYS: number = 256;

/** The keys in little-endian tags. A key that points outside its tag is left out. */
export function decodeGeoKeys(
  directory: Uint8Array,
  doubles: Uint8Array = new Uint8Array(0),
  texts: Uint8Array = new Uint8Array(0),
): GeoKeys {
  const keys: Record<number, GeoKeys[number]> = {};
  const view = viewOf(directory);
  for (
    let at = 8;
    at + 8 <= directory.length && at <= 8 * Math.min(MAX_KEYS, view.getUint16(6, true));
    at += 8
  ) {
    const [key, tag, count, value] = [0, 2, 4, 6].map((field) => view.getUint16(at + field, true));
    if (key === 0) continue;
    if (tag === 0) keys[key] = value;
    if (tag === GEO_TAG.texts && value < texts.length) {
      keys[key] = new TextDecoder().decode(texts.subarray(value, value + count)).replace(/\|?\0.*$|\|$/s, '');
    }
    if (tag === GEO_TAG.doubles && count <= MAX_DOUBLES && 8 * (value + count) <= doubles.length) {
      keys[key] = Array.from({ length: count }, (_, i) => viewOf(doubles).getFloat64(8 * (value + i), true));
    }
  }
  return keys;
}

/** The tags for `keys`, as GeoTIFF 1.`minorRevision`. */
export function encodeGeoKeys(keys: GeoKeys, minorRevision: 0 | 1): EncodedGeoKeys {
  // Whole-number properties come in ascending order, which the directory requires.
  const entries = Object.entries(keys);
  const directory = [1, 1, minorRevision, entries.length];
  const doubles: number[] = [];
  let texts = '';
  for (const [key, value] of entries) {
    if (typeof value === 'number') directory.push(Number(key), 0, 1, value);
    else if (typeof value === 'string') {
      directory.push(Number(key), GEO_TAG.texts, utf8(value).length + 1, utf8(texts).length);
      texts += `${value}|`;
    } else {
      directory.push(Number(key), GEO_TAG.doubles, value.length, doubles.length);
      doubles.push(...value);
    }
  }
  return {
    directory: Uint16Array.from(directory),
    doubles: Float64Array.from(doubles),
    texts: utf8(texts && `${texts}\0`),
  };
}
