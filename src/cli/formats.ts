import { extname } from 'node:path';
import { SplineError } from '../core/errors.js';
import { serialize } from '../core/serial/serialize.js';
import type { JobOptions } from '../core/steps.js';
import type { TriangularSpline } from '../core/triangular/spline.js';
import { type GlbMesh, type Raster, toEsriAscii, toGeoTiff, toGlb, toPng, toXyz } from '../io/index.js';
import { checkTextSize } from '../io/write/text.js';

/** The forms of a fitted surface. Each is computed only if a format asks for it. */
export interface Products {
  readonly spline: TriangularSpline;
  raster(): Promise<Raster>;
  mesh(): Promise<GlbMesh>;
}

/** A flag that only some formats use. */
export type OutputFlag = 'resolution' | 'maxDistance' | 'crs' | 'tolerance';

/** One kind of output file. */
export interface Format {
  readonly shape: 'raster' | 'mesh' | 'spline';
  readonly flags: readonly OutputFlag[];
  /** Refuses a raster that is too large for this format. */
  checkSize?(width: number, height: number): void;
  write(products: Products, options: JobOptions): Promise<Uint8Array>;
}

function rasterFormat(
  write: (raster: Raster, options: JobOptions) => Promise<Uint8Array>,
  ...flags: OutputFlag[]
): Format {
  return {
    shape: 'raster',
    flags: ['resolution', 'maxDistance', ...flags],
    write: async (products, options) => write(await products.raster(), options),
  };
}

const FORMATS: Readonly<Record<string, Format>> = {
  '.tif': rasterFormat(toGeoTiff, 'crs'),
  '.tiff': rasterFormat(toGeoTiff, 'crs'),
  '.asc': { ...rasterFormat(toEsriAscii), checkSize: checkTextSize },
  '.xyz': { ...rasterFormat(toXyz), checkSize: checkTextSize },
  '.png': rasterFormat(toPng),
  '.glb': {
    shape: 'mesh',
    flags: ['resolution', 'maxDistance', 'tolerance'],
    write: async (products) => toGlb(await products.mesh()),
  },
  '.spline': { shape: 'spline', flags: [], write: async ({ spline }) => serialize(spline) },
};

/** For help and messages. */
export const EXTENSIONS: string = Object.keys(FORMATS).join(' ');

/** The format that a file's name asks for. */
export function formatOf(path: string): Format {
  const format = FORMATS[extname(path).toLowerCase()];
  if (format) return format;
  throw new SplineError('unsupported-format', `the output ${path} must end in one of ${EXTENSIONS}`);
}
