import { SplineError } from '../core/errors.js';
import { polygonsOf } from '../core/mask/geojson.js';
import { Region } from '../core/mask/region.js';
import type { Domain } from '../core/scattered/frame.js';
import { aspectOf, cellsInRatio } from '../core/scattered/multilevel/occupancy.js';
import type { ScatteredReport } from '../core/scattered/report.js';
import { corrupt, sizeOf, unsupported } from '../io/read/byte-source.js';
import { openInput } from '../io/read/input.js';
import { describeArea } from './summary.js';

/** What `--mask` names. */
export type MaskFlag = 'footprint' | Region;

/** The text of a larger file would take gigabytes once it is parsed. */
const MAX_GEOJSON_BYTES: number = 2 ** 28;

/** Fewer cells than this, with more points in each, hide the shape of a survey. Four times as many show it. */
const COARSE = { cells: 2 ** 10, pointsPerCell: 4 } as const;

/** Reads `--mask`: the word `footprint`, or a file of GeoJSON polygons. */
export async function readMaskFlag(value: string | undefined): Promise<MaskFlag | undefined> {
  if (value === undefined || value === 'footprint') return value;
  const file = await openInput(value, '--mask').catch((error) => {
    throw new SplineError(error.code, `--mask must be footprint or a GeoJSON file, but ${error.message}`);
  });
  if (
    !new TextDecoder()
      .decode(await file.read(0, 1024))
      .trimStart()
      .startsWith('{')
  ) {
    throw unsupported(file, '--mask needs GeoJSON; ogr2ogr converts other formats');
  }
  const size = await sizeOf(file);
  if (size > MAX_GEOJSON_BYTES) {
    throw new SplineError(
      'limit-exceeded',
      `${file.name} has ${size} bytes, but the limit for --mask is ${MAX_GEOJSON_BYTES}`,
    );
  }
  const text = new TextDecoder().decode(await file.read(0, size));
  try {
    return new Region(polygonsOf(JSON.parse(text), '--mask'));
  } catch (error) {
    throw corrupt(file, (error as Error).message);
  }
}

/** Refuses polygons that would leave nothing of `area`, as those in another coordinate system do. */
export function checkMaskMeets(mask: MaskFlag | undefined, area: Domain): void {
  if (!(mask instanceof Region) || mask.overlap(area) !== 'outside') return;
  throw new SplineError(
    'invalid-option',
    `--mask lies wholly outside ${describeArea(area)}; it must be in the points' own coordinates, as nothing is reprojected`,
  );
}

/** A warning if the footprint, which follows whole cells, was drawn on the few that even or noisy ground needs. */
export function coarseFootprint({ cells: [nx, ny], points, domain }: ScatteredReport): string[] {
  if (nx * ny >= COARSE.cells || points <= COARSE.pointsPerCell * nx * ny) return [];
  const finer = cellsInRatio(4 * COARSE.cells, aspectOf(domain)).join('x');
  return [
    `the footprint follows whole cells, and the fit chose only ${nx} × ${ny}; --cells ${finer} gives a closer outline`,
  ];
}
