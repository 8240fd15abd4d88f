// What every GeoTIFF of heights has, however its pixels are laid out.
import { SplineError } from '../../core/errors.js';
import { utf8 } from '../bytes.js';
import type { Placement } from './raster.js';
import { systemTags } from './system-tags.js';
import type { Tags } from './tiff.js';

/** The numbers of the tags that are written by name. */
export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  sampleFormat: 339,
  pixelScale: 33550,
  tiePoint: 33922,
  noData: 42113,
} as const;

const [BLACK_IS_ZERO, FLOATING_POINT]: readonly number[] = [1, 3];

/** The tags of an image of float32 heights, with NaN for no data. */
export function heightTags({ width, height }: Pick<Placement, 'width' | 'height'>): Tags {
  return {
    [TAG.width]: Uint32Array.of(width),
    [TAG.height]: Uint32Array.of(height),
    [TAG.bitsPerSample]: Uint16Array.of(32),
    [TAG.photometric]: Uint16Array.of(BLACK_IS_ZERO),
    [TAG.samplesPerPixel]: Uint16Array.of(1),
    [TAG.planarConfiguration]: Uint16Array.of(1),
    [TAG.sampleFormat]: Uint16Array.of(FLOATING_POINT),
    [TAG.noData]: utf8('nan\0'),
  };
}

/** The tags that say where an image lies. */
export function placeTags({ pixelWidth, pixelHeight, west, north, crs }: Placement): Tags {
  return {
    [TAG.pixelScale]: Float64Array.of(pixelWidth, pixelHeight, 0),
    // The tie point is the outer corner of the first pixel, half a pixel from its value.
    [TAG.tiePoint]: Float64Array.of(0, 0, 0, west - pixelWidth / 2, north + pixelHeight / 2, 0),
    ...systemTags(crs),
  };
}

/** Rounds a row of heights, which lie at `x` and `y`, into `pixels` from index `at`. */
export function storeRow(
  values: Float64Array,
  x: Float64Array,
  y: number,
  pixels: Float32Array,
  at: number,
): void {
  for (let i = 0; i < values.length; i++) {
    pixels[at + i] = values[i];
    if (Math.abs(pixels[at + i]) !== Infinity) continue;
    const where = `at x = ${x[i]}, y = ${y}`;
    throw new SplineError('limit-exceeded', `z is ${values[i]} ${where}, which float32 cannot hold`);
  }
}
