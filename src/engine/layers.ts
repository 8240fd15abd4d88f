// How meshes, contours and terrains read a surface, be it dense or tiled.
import type { Grid } from '../core/axis.js';
import { invalidOption } from '../core/options.js';
import type { SurfaceValues } from '../core/surface.js';
import { TiledSpline } from '../core/tiled/spline.js';
import type { HeightSurface } from '../mesh/height-field.js';
import { denseLayer, type Layer } from '../mesh/layer.js';
import { tiledLayer } from '../mesh/tiled/layer.js';
import { evaluateGridOn } from './evaluate.js';
import type { Runner } from './runner.js';

/** `engine.evaluateGrid`, with options that the library has put together. */
export function gridValues(
  runner: Runner,
  surface: HeightSurface,
  grid: Grid,
  options: object,
): Promise<SurfaceValues<1>> {
  return evaluateGridOn(runner, surface, grid, options) as Promise<SurfaceValues<1>>;
}

/** Checks the `level` option. */
export function layerOf(runner: Runner, surface: HeightSurface, given: unknown): Layer {
  if (surface instanceof TiledSpline) {
    return tiledLayer(
      surface,
      surface.checkLevel(given),
      async (grid, level, maxDistance) =>
        (await gridValues(runner, surface, grid, { level, maxDistance })).value,
    );
  }
  if (given !== undefined)
    throw invalidOption('level', 'left out, since only a TiledSpline has levels', given);
  return denseLayer(surface);
}
