import { SplineError } from '../../core/errors.js';
import { Job } from '../../core/job.js';
import { checkKnownOptions } from '../../core/options.js';
import { TILED_VERSION } from '../../core/serial/container.js';
import type { JobOptions } from '../../core/steps.js';
import { patchLength } from '../../core/tiled/patch.js';
import { TiledSpline } from '../../core/tiled/spline.js';
import type { TileSource } from '../../core/tiled/tiles.js';
import { type ByteSource, corrupt, readExactly, unsupported } from '../read/byte-source.js';
import { openInput, type PointInput } from '../read/input.js';
import {
  decodeHead,
  type Head,
  headLengthOf,
  isTile,
  type LevelPlaces,
  PREFIX,
  placesOf,
  tileCells,
  versionOf,
} from './format.js';

/** A list of 32 million tiles, which would hold terabytes. */
const MAX_HEAD_BYTES: number = 2 ** 28;
/** Tiles are read together if no more than this lies between them, up to so many bytes in all. */
const READ = { gap: 2 ** 16, most: 2 ** 25 } as const;

/**
 * Opens a file of `saveTiled`: a `File`, a `Blob`, bytes, a URL or a Node path. It reads only the list of tiles.
 * Each tile is read and checked when it is needed, so damage fails only the calls that reach it.
 *
 * @throws A `SplineError` with the code `'unsupported-format'`, `'unsupported-version'` or `'corrupt-file'`.
 * @example
 * const spline = await openTiled('https://example.org/survey.spline');
 * const { value } = await engine.evaluate(spline, { x: [292500], y: [6832500] });
 */
export async function openTiled(
  input: PointInput,
  options: Pick<JobOptions, 'signal'> = {},
): Promise<TiledSpline> {
  checkKnownOptions(options, ['signal']);
  // The caller's signal is for the opening. Later reads end when the spline is closed.
  const reads = new AbortController();
  try {
    const opening = openInput(input, 'the saved spline', reads.signal).then((file) =>
      readTiled(file, () => reads.abort(closed())),
    );
    return await new Job(options).wait(opening);
  } catch (error) {
    reads.abort(error);
    throw error;
  }
}

/** The same for a file that is open. */
export async function readTiled(file: ByteSource, onClose?: () => void): Promise<TiledSpline> {
  const version = versionOf(await file.read(0, PREFIX));
  if (version === undefined) throw unsupported(file, 'it is not a saved spline');
  if (version === 1) throw unsupported(file, 'the spline is not tiled; read it with deserialize');
  if (version !== TILED_VERSION) {
    const problem = `it has format version ${version}, but this release reads up to version ${TILED_VERSION}`;
    throw new SplineError('unsupported-version', `${file.name}: ${problem}`);
  }
  const length = headLengthOf(await readExactly(file, 0, PREFIX, 'its head'));
  if (length > MAX_HEAD_BYTES) throw corrupt(file, `its head is damaged: it claims ${length} bytes`);
  const head = checkedHead(file, await readExactly(file, 0, length, 'its head'));
  return new TiledSpline({ ...head, source: new SavedTiles(file, head, placesOf(head, length), onClose) });
}

function checkedHead(file: ByteSource, bytes: Uint8Array): Head {
  try {
    return decodeHead(bytes);
  } catch (error) {
    if (!(error instanceof SplineError)) throw error;
    if (error.code === 'unsupported-version')
      throw new SplineError(error.code, `${file.name}: ${error.message}`);
    throw corrupt(file, `its head is damaged: ${error.message}`);
  }
}

function closed(): SplineError {
  return new SplineError('invalid-argument', 'the tiled spline has been closed');
}

/** The tiles in a file. */
class SavedTiles implements TileSource {
  readonly #file: ByteSource;
  readonly #head: Head;
  readonly #places: readonly LevelPlaces[];
  readonly #onClose: (() => void) | undefined;

  constructor(file: ByteSource, head: Head, places: readonly LevelPlaces[], onClose?: () => void) {
    this.#file = file;
    this.#head = head;
    this.#places = places;
    this.#onClose = onClose;
  }

  async read(level: number, tiles: readonly number[]): Promise<Uint8Array[]> {
    const { offsets } = this.#places[level];
    const patches = new Map<number, Uint8Array>();
    const ranges = runsOf(tiles, offsets).map((run) => {
      const offset = offsets[run[0]];
      return { run, offset, length: offsets[run[run.length - 1] + 1] - offset };
    });
    await Promise.all(
      ranges.map(async ({ run, offset, length }) => {
        const bytes = await this.#file.read(offset, length);
        for (const tile of run)
          patches.set(tile, this.#patch(level, tile, bytes.subarray(offsets[tile] - offset)));
      }),
    );
    return tiles.map((tile) => patches.get(tile) as Uint8Array);
  }

  async close(): Promise<void> {
    this.#file.abandon?.();
    this.#onClose?.();
  }

  /** A copy, so that it is aligned and holds on to no other tile's bytes. */
  #patch(level: number, tile: number, bytes: Uint8Array): Uint8Array {
    const { first, offsets } = this.#places[level];
    const length = offsets[tile + 1] - offsets[tile];
    if (bytes.length >= length && isTile(bytes.subarray(0, length), first + tile)) {
      return bytes.slice(0, patchLength(tileCells(this.#head, level, tile)));
    }
    const [column, row] = this.#head.index[level].tiles.subarray(2 * tile);
    const which = `tile (${column}, ${row}) of level ${level}`;
    const whole = `should have ${this.#places[0].offsets.at(-1)} bytes`;
    throw corrupt(
      this.#file,
      bytes.length < length
        ? `the file is truncated: it ends before the end of ${which}, and ${whole}`
        : `${which} is damaged: its checksum is wrong`,
    );
  }
}

/** The tiles in the order of the file, in runs that are worth one read each. */
function runsOf(tiles: readonly number[], offsets: Float64Array): number[][] {
  const runs: number[][] = [];
  for (const tile of tiles.toSorted((a, b) => a - b)) {
    const run = runs.at(-1);
    const near = run && offsets[tile] - offsets[run[run.length - 1] + 1] <= READ.gap;
    if (near && offsets[tile + 1] - offsets[run[0]] <= READ.most) run.push(tile);
    else runs.push([tile]);
  }
  return runs;
}
