import { SplineError, show } from '../../core/errors.js';
import type { JobOptions } from '../../core/steps.js';
import { patchLength } from '../../core/tiled/patch.js';
import { TiledSpline } from '../../core/tiled/spline.js';
import type { Content } from '../write/content.js';
import { type Destination, writeTo } from '../write/destination.js';
import { writingJob } from '../write/raster.js';
import { encodeHead, encodeTile, type Head, placesOf, tileCells } from './format.js';

/** Tiles that are read together, which for a spline at a URL is one request. */
const TILES_AT_A_TIME: number = 8;

/**
 * Saves a tiled spline exactly, a few tiles at a time, for `openTiled`. Every later release will read the file.
 * A file appears whole or not at all; a stream is closed, or aborted on failure.
 *
 * @example
 * const { spline } = await engine.fitTiled(await openPoints(tiles, { classes: [2] }));
 * await saveTiled(spline, 'survey.spline');
 * await spline.close();
 */
export function saveTiled(
  spline: TiledSpline,
  destination: Destination,
  options: JobOptions = {},
): Promise<void> {
  return writeTo(destination, tiledContent(spline, options));
}

/** The bytes of the file. */
export function tiledContent(spline: TiledSpline, options: JobOptions): Content {
  return async function* (outlet) {
    if (!(spline instanceof TiledSpline)) {
      const advice = 'save other splines with serialize';
      throw new SplineError(
        'invalid-argument',
        `spline must be a TiledSpline, but is ${show(spline)}; ${advice}`,
      );
    }
    const job = writingJob(options);
    const orders = spline.index.map(({ tiles }) => inRows(tiles));
    const head = reordered(spline, orders);
    const start = encodeHead(head);
    const places = placesOf(head, start.length);
    const length = places[0].offsets.at(-1) as number;
    outlet.expect(length);
    yield start;
    for (let level = spline.levels - 1; level >= 0; level--) {
      const { first, offsets } = places[level];
      for (let tile = 0; tile < orders[level].length; ) {
        await job.pause();
        const wanted = orders[level].slice(tile, tile + TILES_AT_A_TIME);
        for (const patch of await job.wait(spline.source.read(level, wanted))) {
          yield encodeTile(patch.subarray(0, patchLength(tileCells(head, level, tile))), first + tile);
          job.progress('write', offsets[++tile] / length);
        }
      }
    }
  };
}

/** A level's tiles row by row, which puts neighbours side by side in the file. */
function inRows(tiles: Int32Array): number[] {
  const numbers = Array.from({ length: tiles.length / 2 }, (_, tile) => tile);
  return numbers.sort((a, b) => tiles[2 * a + 1] - tiles[2 * b + 1] || tiles[2 * a] - tiles[2 * b]);
}

function reordered({ domain, cells, index, limits }: Head, orders: readonly number[][]): Head {
  const levels = index.map(({ side, tiles }, level) => ({
    side,
    tiles: tiles.map((_, k) => tiles[2 * orders[level][k >> 1] + (k & 1)]),
  }));
  return { domain, limits, cells, index: levels };
}
