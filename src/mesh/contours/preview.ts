// A quick look at the surface before it is traced, for the defaults and to refuse too large a request.
import { type Flow, settled } from '../../core/flow.js';
import { BSplineSurface } from '../../core/grid/bspline-surface.js';
import type { Interval } from '../../core/options.js';
import type { Domain } from '../../core/scattered/frame.js';
import { areaOf, type Block, cellsOf } from '../../core/tiled/block.js';
import { heightStride } from '../../core/triangular/nodes.js';
import { bulgeOf, curvedCells } from '../cells/cells.js';
import { blockOver, type Layer, type Window } from '../layer.js';
import type { Levels } from './levels.js';
import { depthFor } from './tracer.js';

/** A coarser layer stands in for one with more cells than this along a side of the region. */
const MOST_CELLS: number = 256;
/** The cells looked at along each side, and the steps across each of those. */
const SAMPLES: number = 48;
const STEPS: number = 4;

/** The region, on a layer that is coarse enough to read at once. */
export interface Preview {
  readonly layer: Layer;
  /** How many cells of the layer to trace lie along one of its own. */
  readonly coarseness: number;
  readonly block: Block;
  readonly window: Window;
  /** Roughly the lowest and the highest height. */
  readonly heights: Interval;
}

export function* previewOf(finest: Layer, region: Domain, maxDistance: number | undefined): Flow<Preview> {
  for (let layer = finest, coarseness = 1; ; coarseness *= 2) {
    const block = blockOver(layer, region);
    if (layer.coarser && Math.max(...cellsOf(block)) > MOST_CELLS) {
      layer = layer.coarser;
      continue;
    }
    const window = yield* settled(layer.window(block, maxDistance));
    return { layer, coarseness, block, window, heights: heightsOf(window) };
  }
}

function heightsOf({ spline }: Window): Interval {
  const { coefficients } = spline;
  const stride = spline instanceof BSplineSurface ? 1 : heightStride(spline.smoothness);
  let [min, max] = [Infinity, -Infinity];
  for (let at = 0; at < coefficients.length; at += stride) {
    if (coefficients[at] < min) min = coefficients[at];
    if (coefficients[at] > max) max = coefficients[at];
  }
  return [min, max];
}

/**
 * About how many vertices the lines will have. There is one wherever a level crosses a side of a square, so a cell
 * that is cut into n × n squares has n times as many as a line across it each way meets levels.
 */
export function expectedVertices(
  { layer, coarseness, block, window }: Preview,
  levels: Levels,
  tolerance: number,
  keeps: (x: number, y: number) => boolean,
): number {
  const cells = curvedCells(window.spline);
  const bounds = new Float64Array(3);
  const columns = spread(block.left - window.left, block.right - block.left);
  const rows = spread(block.bottom - window.bottom, block.top - block.bottom);
  let sum = 0;
  for (const row of rows) {
    for (const column of columns) {
      if (window.kept && !window.kept.has(column, row)) continue;
      if (
        !keeps(
          layer.coordinate(0, window.left + column + 0.5),
          layer.coordinate(1, window.bottom + row + 0.5),
        )
      )
        continue;
      const band = (u: number, v: number): number =>
        levels.bandOf(cells.height(column, row, u, v) + tolerance / 2);
      let met = 0;
      for (let step = 0; step < STEPS; step++) {
        const [from, to] = [step / STEPS, (step + 1) / STEPS];
        met += Math.abs(band(to, 0.5) - band(from, 0.5)) + Math.abs(band(0.5, to) - band(0.5, from));
      }
      cells.bound(column, row, bounds);
      sum += met * Math.max(coarseness, 2 ** depthFor(bulgeOf(bounds), tolerance));
    }
  }
  return (sum * areaOf(block)) / (columns.length * rows.length);
}

/** Up to `SAMPLES` of `count` consecutive numbers, evenly spread. */
function spread(first: number, count: number): number[] {
  const length = Math.min(count, SAMPLES);
  return Array.from({ length }, (_, n) => first + Math.floor(((n + 0.5) * count) / length));
}
