import { SplineError } from '../../core/errors.js';
import { allocating, type Job } from '../../core/job.js';
import type { JobOptions } from '../../core/steps.js';
import { type Bytes, concatenate, utf8 } from '../bytes.js';
import { eachRow, type NorthUp, northUp, type Raster, writingJob } from './raster.js';

/** The most pixels written as text, which is built in memory at up to 60 bytes a pixel. */
export const MAX_TEXT_PIXELS: number = 2 ** 26;

/**
 * An ESRI ASCII grid of a raster with square pixels. The format has no coordinate system.
 *
 * @example
 * await writeFile('dem.asc', await toEsriAscii({ ...grid, z }));
 */
export async function toEsriAscii(raster: Raster, options: JobOptions = {}): Promise<Bytes> {
  const job = writingJob(options);
  const image = northUp(raster);
  const { width, height, pixelWidth, pixelHeight, x, y } = image;
  if (Math.abs(pixelWidth - pixelHeight) > 1e-12 * pixelWidth) {
    throw new SplineError(
      'invalid-argument',
      `an ESRI ASCII grid needs square pixels, but x.step is ${raster.x.step} and y.step is ${raster.y.step}`,
    );
  }
  let lowest = 0;
  const lower = (values: Float64Array): void => {
    for (const value of values) if (value < lowest && value > -Infinity) lowest = value;
  };
  await job.run(eachRow(image, lower), 0, 0.05);
  let noData = -9999;
  while (noData > lowest - 1 && noData > -1e300) noData = 10 * noData - 9;
  const header = [
    `ncols ${width}`,
    `nrows ${height}`,
    `xllcorner ${coordinate(x[0] - pixelWidth / 2, pixelWidth)}`,
    `yllcorner ${coordinate(y[height - 1] - pixelHeight / 2, pixelHeight)}`,
    `cellsize ${pixelWidth}`,
    `NODATA_value ${noData}\n`,
  ].join('\n');
  const row = (values: Float64Array): string =>
    `${Array.from(values, (value) => (Number.isFinite(value) ? value : noData)).join(' ')}\n`;
  return writeRows(job, image, header, row);
}

/**
 * One `x y z` line for each pixel that has data, from the north-west, row by row.
 *
 * @example
 * await writeFile('dem.xyz', await toXyz({ ...grid, z }));
 */
export async function toXyz(raster: Raster, options: JobOptions = {}): Promise<Bytes> {
  const job = writingJob(options);
  const image = northUp(raster);
  const xs = Array.from(image.x, (x) => coordinate(x, image.pixelWidth));
  return writeRows(job, image, '', (values, j) => {
    const y = coordinate(image.y[j], image.pixelHeight);
    return Array.from(values, (z, i) => (Number.isFinite(z) ? `${xs[i]} ${y} ${z}\n` : '')).join('');
  });
}

function checkTextSize(width: number, height: number): void {
  if (width * height <= MAX_TEXT_PIXELS) return;
  throw new SplineError(
    'limit-exceeded',
    `the raster has ${width} × ${height} pixels, but the limit for text is ${MAX_TEXT_PIXELS}; write a GeoTIFF`,
  );
}

async function writeRows(
  job: Job,
  image: NorthUp,
  header: string,
  format: (values: Float64Array, index: number) => string,
): Promise<Bytes> {
  checkTextSize(image.width, image.height);
  const pieces = [utf8(header)];
  await job.run(eachRow(image, (values, j) => pieces.push(utf8(format(values, j)))));
  return allocating('the text of the raster', () => concatenate(pieces));
}

/** 0.3 for 0.30000000000000004: the rounding of `start + i * step` is dropped, if it is nothing to a pixel. */
function coordinate(value: number, pixel: number): string {
  const rounded = Number(value.toPrecision(14));
  return String(Math.abs(rounded - value) < 1e-7 * pixel ? rounded : value);
}
