import { allocating } from '../../core/job.js';
import type { JobOptions } from '../../core/steps.js';
import type { Bytes } from '../bytes.js';
import { heightTags, placeTags, storeRow, TAG } from './height-tags.js';
import { eachRow, northUp, type Raster, writingJob } from './raster.js';
import { layOutTiff } from './tiff.js';

const UNCOMPRESSED: number = 1;
const STRIP_BYTES: number = 2 ** 16;

/**
 * A plain float32 GeoTIFF of a raster, in memory, with its coordinate system. NaN is the no-data value.
 * `saveGeoTiff` writes a compressed one of any size.
 *
 * @example
 * const grid = rasterGrid(spline.domain, 0.5);
 * const bytes = await toGeoTiff({ ...grid, z: spline.evaluateGrid(grid).value, crs: { epsg: 2154 } });
 */
export async function toGeoTiff(raster: Raster, options: JobOptions = {}): Promise<Bytes> {
  const job = writingJob(options);
  const image = northUp(raster);
  const { width, height, x, y } = image;
  const rowsPerStrip = Math.ceil(STRIP_BYTES / (4 * width));
  const lengths = Uint32Array.from(
    { length: Math.ceil(height / rowsPerStrip) },
    (_, strip) => 4 * width * Math.min(rowsPerStrip, height - strip * rowsPerStrip),
  );
  const offsets = new Uint32Array(lengths.length);
  const head = layOutTiff([
    {
      ...heightTags(image),
      ...placeTags(image),
      [TAG.compression]: Uint16Array.of(UNCOMPRESSED),
      [TAG.rowsPerStrip]: Uint32Array.of(rowsPerStrip),
      [TAG.stripOffsets]: offsets,
      [TAG.stripByteCounts]: lengths,
    },
  ]);
  offsets.set(lengths.map((_, strip) => head.length + strip * lengths[0]));

  const length = head.length + 4 * width * height;
  const bytes = allocating(`a TIFF of ${length} bytes`, () => new Uint8Array(length));
  head.writeTo(bytes);
  const pixels = new Float32Array(bytes.buffer, head.length);
  await job.run(eachRow(image, (values, j) => storeRow(values, x, y[j], pixels, j * width)));
  return bytes;
}
