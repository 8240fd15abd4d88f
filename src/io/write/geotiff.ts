import { SplineError } from '../../core/errors.js';
import { checkObject, integerIn, invalidOption } from '../../core/options.js';
import type { JobOptions } from '../../core/steps.js';
import { type Bytes, utf8 } from '../bytes.js';
import { type CoordinateSystem, crsFromWkt, GEO_KEY, type GeoKeys, isKeyCode, MODEL } from '../crs.js';
import { encodeGeoKeys, GEO_TAG } from '../geokeys.js';
import { eachRow, type NorthUp, northUp, type Raster, writingJob } from './raster.js';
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

const [UNCOMPRESSED, BLACK_IS_ZERO, FLOATING_POINT, PIXEL_IS_AREA]: readonly number[] = [1, 1, 3, 1];
const STRIP_BYTES: number = 2 ** 16;
/** A GeoTIFF key counts its characters in 16 bits. */
const MAX_WKT_BYTES: number = 65000;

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

function systemTags(crs: CoordinateSystem | undefined): Record<number, TagValue> {
  const keys = crs === undefined ? undefined : geoKeysOf(crs);
  if (!keys) return {};
  // GDAL reads the vertical system only from GeoTIFF 1.1.
  const revision = isKeyCode(keys[GEO_KEY.verticalSystem]) ? 1 : 0;
  const { directory, doubles, texts } = encodeGeoKeys(
    { ...keys, [GEO_KEY.rasterType]: PIXEL_IS_AREA },
    revision,
  );
  return { [GEO_TAG.directory]: directory, [GEO_TAG.doubles]: doubles, [GEO_TAG.texts]: texts };
}

function geoKeysOf(crs: CoordinateSystem): GeoKeys | undefined {
  checkObject('crs', crs);
  const { wkt, geoKeys } = crs;
  if (wkt !== undefined && (typeof wkt !== 'string' || utf8(wkt).length > MAX_WKT_BYTES)) {
    throw invalidOption('crs.wkt', `a text of up to ${MAX_WKT_BYTES} bytes`, wkt);
  }
  const stated = wkt === undefined ? {} : crsFromWkt(wkt);
  const { epsg = stated.epsg, verticalEpsg = stated.verticalEpsg } = crs;
  const geographic = crs.geographic ?? stated.geographic;
  const modelType = geographic ? MODEL.geographic : MODEL.projected;
  // Keys may amend the system that their code names, with other units for one.
  if (geoKeys) return { [GEO_KEY.modelType]: modelType, ...geoKeys };
  if (wkt !== undefined && !isKeyCode(epsg)) {
    // GeoTIFF has no key for well-known text, but ArcGIS and GDAL agree on this citation.
    return { [GEO_KEY.modelType]: MODEL.userDefined, [GEO_KEY.projectedCitation]: `ESRI PE String = ${wkt}` };
  }
  if (epsg === undefined) return undefined;
  const vertical: GeoKeys = isKeyCode(verticalEpsg) ? { [GEO_KEY.verticalSystem]: verticalEpsg } : {};
  return {
    [GEO_KEY.modelType]: modelType,
    [geographic ? GEO_KEY.geographicSystem : GEO_KEY.projectedSystem]: integerIn(
      'crs.epsg',
      epsg,
      1024,
      32766,
    ),
    ...vertical,
  };
}
