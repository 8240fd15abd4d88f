import type { Column } from '../../core/columns.js';
import { SplineError } from '../../core/errors.js';
import { Job } from '../../core/job.js';
import { checkKnownOptions, invalidOption, oneOf } from '../../core/options.js';
import type { Domain } from '../../core/scattered/frame.js';
import type { JobOptions } from '../../core/steps.js';
import { deflateRuns } from '../deflate.js';
import { blankTile, type CogImage, framed, layOutCog, predict } from './cog-layout.js';
import type { Content } from './content.js';
import { type Destination, writeTo } from './destination.js';
import { placeTags, storeRow } from './height-tags.js';
import { levelsOf, TILE, type TilePlace, walkPyramid } from './pyramid.js';
import { northUp, type Placement, placementOf, type Raster, type RasterGrid } from './raster.js';
import { extentOf, MAX_TILED_PIXELS } from './raster-grid.js';
import { Shelf } from './shelf.js';

/** A raster whose values are computed a tile at a time, so that it need not fit in memory. */
export interface LazyRaster extends Omit<Raster, 'z'> {
  /** The values of a north-up part of the raster, as `evaluateGrid` gives them. */
  z(part: RasterGrid): Column | Promise<Column>;
  /** Whether an area may have any data. Where it says no, `z` is not asked. Default: it may. */
  mayHaveData?(area: Domain): boolean | Promise<boolean>;
}

/** How to write a cloud-optimised GeoTIFF. */
export interface GeoTiffOptions extends JobOptions {
  /** Makes a BigTIFF even of a file under 4 GiB. A larger one always is. */
  readonly bigTiff?: boolean;
  /** In Node, the folder where compressed tiles wait. Default: that of the file, or else the temporary one. */
  readonly scratch?: string;
}

/** Tiles that are being compressed, on other threads, while the next is computed. */
const TILES_IN_FLIGHT: number = 4;
/** The share of the time that goes to making the tiles, and not to copying them into the file. */
const MAKING: number = 0.95;

/**
 * Writes a cloud-optimised GeoTIFF: float32 in deflated tiles, with overviews, and NaN for no data. It holds only
 * a few tiles in memory. A file appears whole or not at all; a stream is closed, or aborted on failure.
 *
 * @example
 * const z = async (part) => (await engine.evaluateGrid(spline, part, { outside: 'clamp' })).value;
 * await saveGeoTiff({ ...coveringGrid(spline.domain, 0.5), z, crs: source.crs }, 'dem.tif');
 */
export function saveGeoTiff(
  raster: Raster | LazyRaster,
  destination: Destination,
  options: GeoTiffOptions = {},
): Promise<void> {
  return writeTo(destination, cogContent(raster, options));
}

/** The bytes of the file. Its head lists the lengths of all tiles, so they wait on a shelf until the last is made. */
export function cogContent(raster: Raster | LazyRaster, options: GeoTiffOptions): Content {
  return async function* (outlet) {
    checkKnownOptions(options, ['signal', 'onProgress', 'bigTiff', 'scratch']);
    const { bigTiff = false, scratch = outlet.folder } = options;
    oneOf('bigTiff', bigTiff, [true, false]);
    if (scratch !== undefined && typeof scratch !== 'string')
      throw invalidOption('scratch', 'a path', scratch);
    const job = new Job(options);
    const placement = checkSize(placementOf(raster));
    const place = placeTags(placement);
    const shelf = new Shelf(scratch);
    try {
      const images = await makeTiles(job, raster, placement, shelf, (bytes) => outlet.expect(2 * bytes));
      const { head, tiles, length } = layOutCog(images, await blankTile(images), place, bigTiff);
      outlet.expect(length + shelf.spilled);
      const start = new Uint8Array(head.length);
      head.writeTo(start);
      yield start;
      for (const [done, tile] of tiles.entries()) {
        await job.pause();
        yield framed(await tile.read());
        job.progress('write', MAKING + ((1 - MAKING) * done) / tiles.length);
      }
      job.complete();
    } finally {
      await shelf.close();
    }
  };
}

function checkSize(placement: Placement): Placement {
  const { width, height } = placement;
  // A narrow raster's tiles are whole, too.
  if (Math.max(width, TILE) * Math.max(height, TILE) <= MAX_TILED_PIXELS) return placement;
  throw new SplineError(
    'limit-exceeded',
    `the raster has ${width} × ${height} pixels, but the limit is ${MAX_TILED_PIXELS}; work in parts`,
  );
}

/** Compresses every tile onto `shelf`. `expect` hears how many bytes they will probably come to. */
async function makeTiles(
  job: Job,
  raster: Raster | LazyRaster,
  placement: Placement,
  shelf: Shelf,
  expect: (bytes: number) => void,
): Promise<CogImage[]> {
  const images = levelsOf(placement.width, placement.height).map((level) => ({ ...level, tiles: new Map() }));
  const fill = tileFiller(raster, placement);
  const pixels = new Float32Array(TILE * TILE);
  const inFlight: Promise<void>[] = [];
  let [share, bytes] = [0, 0];
  const advance = ({ x, y }: RasterGrid): void => {
    share += (x.count / placement.width) * (y.count / placement.height);
    job.progress('write', MAKING * share);
  };
  const shelve = async ({ level, i, j }: TilePlace, tile: Float32Array): Promise<void> => {
    const deflated = await deflateRuns(predict(tile));
    bytes += deflated.length;
    expect(bytes / share);
    images[level].tiles.set(j * images[level].across + i, await shelf.put(deflated));
  };
  try {
    await walkPyramid(images, {
      async mayHaveData(place): Promise<boolean> {
        await job.pause();
        const part = partUnder(placement, place);
        const may = (await (raster as LazyRaster).mayHaveData?.(extentOf(part))) ?? true;
        if (!may) advance(part);
        return may;
      },
      async read(place): Promise<Float32Array> {
        const part = partUnder(placement, place);
        await job.wait(fill(place, part, pixels.fill(NaN)));
        advance(part);
        return pixels;
      },
      async keep(place, tile): Promise<void> {
        const shelving = shelve(place, tile);
        // Its failure is thrown when its turn comes.
        shelving.catch(() => {});
        if (inFlight.push(shelving) > TILES_IN_FLIGHT) await inFlight.shift();
      },
    });
    await Promise.all(inFlight);
    return images;
  } finally {
    await Promise.allSettled(inFlight);
  }
}

/** The raster's own pixels under a tile of any level. */
function partUnder(placement: Placement, { level, i, j }: TilePlace): RasterGrid {
  const { width, height, pixelWidth, pixelHeight, west, north } = placement;
  const side = TILE * 2 ** level;
  return {
    x: { start: west + i * side * pixelWidth, step: pixelWidth, count: Math.min(side, width - i * side) },
    y: {
      start: north - j * side * pixelHeight,
      step: -pixelHeight,
      count: Math.min(side, height - j * side),
    },
  };
}

type TileFiller = (place: TilePlace, part: RasterGrid, pixels: Float32Array) => Promise<void>;

function tileFiller(raster: Raster | LazyRaster, { width }: Placement): TileFiller {
  if (typeof raster.z === 'function') {
    return async (_, part, pixels) => {
      const { x, y, row } = northUp({ ...part, z: await (raster as LazyRaster).z(part) });
      for (let b = 0; b < y.length; b++) storeRow(row(b), x, y[b], pixels, b * TILE);
    };
  }
  const { x, y, row } = northUp(raster as Raster);
  return async ({ i, j }, part, pixels) => {
    const [from, to] = [i * TILE, Math.min((i + 1) * TILE, width)];
    for (let b = 0; b < part.y.count; b++) {
      storeRow(row(j * TILE + b, from, to), x.subarray(from), y[j * TILE + b], pixels, b * TILE);
    }
  };
}
