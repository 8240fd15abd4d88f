import type { Job } from '../core/job.js';
import type { Region } from '../core/mask/region.js';
import { checkKnownOptions, invalidOption, positive } from '../core/options.js';
import type { Domain } from '../core/scattered/frame.js';
import { TiledSpline } from '../core/tiled/spline.js';
import { destroyTile, uploadTile } from '../gpu/mesh/terrain.js';
import { breaksOf } from '../mesh/cells/cells.js';
import { checkSurface, type HeightSurface } from '../mesh/height-field.js';
import type { Sampled, TerrainSource } from '../mesh/terrain/maker.js';
import type { Budget } from '../mesh/terrain/quadtree.js';
import { linesOf, STEPS } from '../mesh/terrain/samples.js';
import { Terrain } from '../mesh/terrain/terrain.js';
import { MOST_TILE_BYTES } from '../mesh/terrain/tile.js';
import type { GpuTerrainTile, TerrainOptions } from '../mesh/terrain/types.js';
import { intoBuffers, wantsBuffers } from './buffers.js';
import { mayKeep, regionFor } from './coverage.js';
import { gridValues } from './layers.js';
import { FEW_RESULTS, type Runner } from './runner.js';

const LISTENERS = ['onAdd', 'onRemove', 'onChange'] as const;
const OPTIONS: readonly string[] = [
  'pixelError',
  'pixelsPerSample',
  'memory',
  'maxDistance',
  'mask',
  'output',
  'signal',
  'onProgress',
  ...LISTENERS,
];

/** `engine.terrain`. */
export async function terrainOn(
  runner: Runner,
  surface: unknown,
  options: TerrainOptions<never>,
): Promise<Terrain<unknown>> {
  checkSurface(surface);
  checkKnownOptions(options, OPTIONS);
  for (const name of LISTENERS) {
    if (options[name] !== undefined && typeof options[name] !== 'function')
      throw invalidOption(name, 'a function', options[name]);
  }
  const budget = checkBudget(options);
  const inBuffers = wantsBuffers(runner, options.output);
  const { maxDistance } = options;
  const cpu = async (job: Job): Promise<Terrain<unknown>> => {
    const masks = { maxDistance, mask: await regionFor(surface, options.mask, job) };
    const source: TerrainSource<unknown> = {
      domain: surface.domain,
      cell: smallestCell(surface),
      mayKeep: (box) => mayKeep(surface, { ...masks, ...levelFor(surface, box) }, box),
      sample: (region, signal) => sample(runner, surface, masks, region, signal),
      deliver: async (tile, signal) =>
        inBuffers
          ? intoBuffers(runner, { signal }, (upload, gpu, made) => uploadTile(upload, gpu, tile, made))
          : tile,
      free: (tile) => inBuffers && destroyTile(tile as GpuTerrainTile),
    };
    return Terrain.open(job, source, budget, options as TerrainOptions<unknown>);
  };
  return runner.run(options, { cpu });
}

async function sample(
  runner: Runner,
  surface: HeightSurface,
  masks: { readonly maxDistance: number | undefined; readonly mask: Region | undefined },
  region: Domain,
  signal: AbortSignal | undefined,
): Promise<Sampled> {
  const grid = { x: linesOf(region.x), y: linesOf(region.y) };
  const options = { ...levelFor(surface, region), signal };
  const isWhole = masks.maxDistance === undefined && (masks.mask?.overlap(region) ?? 'inside') === 'inside';
  // A quad on the edge of a mask needs heights at all its corners, so the mask is read apart.
  const masked = isWhole
    ? undefined
    : (await gridValues(runner, surface, grid, { ...options, ...masks })).value;
  const values = await gridValues(runner, surface, grid, { ...options, derivatives: 1 });
  return { values, masked, backend: runner.backendFor(values.value.length < FEW_RESULTS) };
}

/** For a tiled spline, the coarsest level whose cells are no wider than the samples of a tile are apart. */
function levelFor(surface: HeightSurface, { x, y }: Domain): { level?: number } {
  if (!(surface instanceof TiledSpline)) return {};
  const [width, height] = surface.cellSize(0);
  const cellsPerStep = Math.max((x[1] - x[0]) / width, (y[1] - y[0]) / height) / STEPS;
  // Tiles of one size differ by rounding, and must not differ in level.
  return { level: Math.min(Math.max(Math.floor(Math.log2(cellsPerStep) + 1e-4), 0), surface.levels - 1) };
}

function checkBudget({ pixelError = 1, pixelsPerSample = 2, memory = 2 ** 28 }: Partial<Budget>): Budget {
  if (positive('memory', memory) < MOST_TILE_BYTES)
    throw invalidOption('memory', `at least the ${MOST_TILE_BYTES} bytes of one tile`, memory);
  return {
    pixelError: positive('pixelError', pixelError),
    pixelsPerSample: positive('pixelsPerSample', pixelsPerSample),
    memory,
  };
}

function smallestCell(surface: HeightSurface): [width: number, height: number] {
  if (surface instanceof TiledSpline) return surface.cellSize(0);
  const [width, height] = breaksOf(surface).map((breaks) =>
    breaks.subarray(1).reduce((least, at, n) => Math.min(least, at - breaks[n]), Infinity),
  );
  return [width, height];
}
