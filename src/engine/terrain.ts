import { checkKnownOptions, invalidOption, positive } from '../core/options.js';
import type { SurfaceValues } from '../core/surface.js';
import { destroyTile, uploadTile } from '../gpu/mesh/terrain.js';
import { breaksOf } from '../mesh/cells/cells.js';
import { checkSurface, type HeightSurface } from '../mesh/height-field.js';
import type { Sampled, TerrainSource } from '../mesh/terrain/maker.js';
import type { Budget } from '../mesh/terrain/quadtree.js';
import { Terrain } from '../mesh/terrain/terrain.js';
import { MOST_TILE_BYTES } from '../mesh/terrain/tile.js';
import type { GpuTerrainTile, TerrainOptions } from '../mesh/terrain/types.js';
import { intoBuffers, wantsBuffers } from './buffers.js';
import { mayKeep, regionFor } from './coverage.js';
import { evaluateGridOn } from './evaluate.js';
import type { Runner } from './runner.js';

const LISTENERS = ['onAdd', 'onRemove', 'onChange'] as const;
const OPTIONS: readonly string[] = [
  'pixelError',
  'pixelsPerSample',
  'memory',
  'maxDistance',
  'mask',
  'output',
  'signal',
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
  const { maxDistance, signal } = options;
  return runner.run(
    { signal },
    {
      async cpu(job): Promise<Terrain<unknown>> {
        const mask = await regionFor(surface, options.mask, job);
        const sample: TerrainSource<unknown>['sample'] = async (grid, signal): Promise<Sampled> => {
          const evaluate = (more: object): Promise<SurfaceValues<1>> =>
            evaluateGridOn(runner, surface, grid, { signal, ...more }) as Promise<SurfaceValues<1>>;
          const box = {
            x: [grid.x[0], grid.x[grid.x.length - 1]],
            y: [grid.y[0], grid.y[grid.y.length - 1]],
          } as const;
          const isWhole = maxDistance === undefined && (mask?.overlap(box) ?? 'inside') === 'inside';
          // A quad on the edge of a mask needs heights at all its corners, so the mask is read apart.
          const masked = isWhole ? undefined : (await evaluate({ maxDistance, mask })).value;
          const values = await evaluate({ derivatives: 1 });
          // A tile is work that suits the CPU, unless the engine was told to use the device.
          const backend = runner.gpu?.selective ? 'cpu' : runner.backend;
          return { values, masked, backend };
        };
        const source: TerrainSource<unknown> = {
          domain: surface.domain,
          cell: smallestCell(surface),
          mayKeep: (box) => mayKeep(surface, { maxDistance, mask }, box),
          sample,
          deliver: async (tile, signal) =>
            inBuffers
              ? intoBuffers(runner, { signal }, (upload, gpu, made) => uploadTile(upload, gpu, tile, made))
              : tile,
          free: (tile) => inBuffers && destroyTile(tile as GpuTerrainTile),
        };
        return Terrain.open(job, source, budget, options as TerrainOptions<unknown>);
      },
    },
  );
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
  const [width, height] = breaksOf(surface).map((breaks) =>
    breaks.subarray(1).reduce((least, at, n) => Math.min(least, at - breaks[n]), Infinity),
  );
  return [width, height];
}
