import { SplineError } from '../../core/errors.js';
import type { JobOptions } from '../../core/steps.js';
import { type Bytes, utf8 } from '../bytes.js';
import { eachRow, type NorthUp, northUp, type Raster, writingJob } from './raster.js';
import { systemTags } from './system-tags.js';
import { layOutTiff, type TagValue } from './tiff.js';

const TAG = {
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  planarConfiguration: 284,
  sampleFormat: 339,
  pixelScale: 33550,
  tiePoint: 33922,
  noData: 42113,
} as const;

const [UNCOMPRESSED, BLACK_IS_ZERO, FLOATING_POINT]: readonly number[] = [1, 1, 3];
const STRIP_BYTES: number = 2 ** 16;

/** A float32 GeoTIFF of a raster, with its coordinate system. NaN is the no-data value. */
export async function toGeoTiff(raster: Raster, options: JobOptions = {}): Promise<Bytes> {
  const job = writingJob(options);
  const image = northUp(raster);
  const { width, height } = image;
  const rowsPerStrip = Math.ceil(STRIP_BYTES / (4 * width));
  const strips = Uint32Array.from(
    { length: Math.ceil(height / rowsPerStrip) },
    (_, strip) => 4 * width * Math.min(rowsPerStrip, height - strip * rowsPerStrip),
  );
  const { bytes, imageAt } = layOutTiff(
    { ...imageTags(image, rowsPerStrip), ...systemTags(image.crs) },
    strips,
  );
  const pixels = new Float32Array(bytes.buffer, imageAt);
  const write = (values: Float64Array, j: number): void => {
    for (let i = 0; i < width; i++) {
      pixels[j * width + i] = values[i];
      if (Math.abs(pixels[j * width + i]) !== Infinity) continue;
      const where = `at x = ${image.x[i]}, y = ${image.y[j]}`;
      throw new SplineError('limit-exceeded', `z is ${values[i]} ${where}, which float32 cannot hold`);
    }
  };
  await job.run(eachRow(image, write));
  return bytes;
}

function imageTags(image: NorthUp, rowsPerStrip: number): Record<number, TagValue> {
  const { width, height, pixelWidth, pixelHeight, x, y } = image;
  return {
    [TAG.width]: Uint32Array.of(width),
    [TAG.height]: Uint32Array.of(height),
    [TAG.bitsPerSample]: Uint16Array.of(32),
    [TAG.compression]: Uint16Array.of(UNCOMPRESSED),
    [TAG.photometric]: Uint16Array.of(BLACK_IS_ZERO),
    [TAG.samplesPerPixel]: Uint16Array.of(1),
    [TAG.rowsPerStrip]: Uint32Array.of(rowsPerStrip),
    [TAG.planarConfiguration]: Uint16Array.of(1),
    [TAG.sampleFormat]: Uint16Array.of(FLOATING_POINT),
    [TAG.pixelScale]: Float64Array.of(pixelWidth, pixelHeight, 0),
    // The tie point is the outer corner of the first pixel, half a pixel from its value.
    [TAG.tiePoint]: Float64Array.of(0, 0, 0, x[0] - pixelWidth / 2, y[0] + pixelHeight / 2, 0),
    [TAG.noData]: utf8('nan\0'),
  };
}
