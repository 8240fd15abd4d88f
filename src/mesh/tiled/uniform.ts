// The uniform mesh of a tiled spline: the layout of grid.ts, with heights that either backend has evaluated.
import type { Grid } from '../../core/axis.js';
import { type Flow, settled } from '../../core/flow.js';
import type { Cells } from '../../core/scattered/frame.js';
import type { Backend } from '../../core/scattered/report.js';
import { asPart } from '../../core/steps.js';
import type { SurfaceValues } from '../../core/surface.js';
import { GridLayout, type Lines, linesOf } from '../grid.js';
import type { MeshFrame } from '../height-field.js';
import type { Layer } from '../layer.js';
import { allocateMesh, progressOf } from '../plan.js';
import { keptRuns, Runs } from '../runs.js';
import type { Mesh } from '../types.js';

/** How a level is evaluated on grids. */
export interface GridSource {
  readonly layer: Layer;
  /** Where `values` runs for a grid of this many nodes. */
  backendFor(count: number): Backend;
  values(grid: Grid): Promise<SurfaceValues<1>>;
  /** The heights with NaN where they are masked. Absent if nothing is. */
  readonly masked: ((grid: Grid) => Promise<Float64Array>) | undefined;
}

/** The vertices evaluated at a time. The fewer, the more often a tile under two bands is read twice. */
const BAND: number = 2 ** 21;
/** The vertices written between pauses. */
const BATCH: number = 2 ** 15;
/** The cells along the side of a window for the outline. */
const OUTLINE_WINDOW: number = 32;

export function* tiledGridMesh(frame: MeshFrame, [nx, ny]: Cells, source: GridSource): Flow<Mesh> {
  const [x, y] = [linesOf(frame.x, nx), linesOf(frame.y, ny)];
  const width = nx + 1;
  const rows = Math.ceil((ny + 1) / Math.ceil((width * (ny + 1)) / BAND));
  const bands = Array.from({ length: Math.ceil((ny + 1) / rows) }, (_, band) => ({
    x: x.coordinates,
    y: y.coordinates.subarray(band * rows, (band + 1) * rows),
  }));

  let runs = Runs.all(2 * nx * ny);
  if (source.masked) {
    const kept = new Uint8Array(width * (ny + 1));
    for (const [number, band] of bands.entries()) {
      const heights = yield* settled(source.masked(band));
      for (let n = 0; n < heights.length; n++) kept[number * rows * width + n] = +!Number.isNaN(heights[n]);
    }
    const testRow = (row: number, into: Uint8Array): void =>
      into.set(kept.subarray(row * width, (row + 1) * width));
    runs = yield* asPart(0, 0.05, keptRuns(width, ny + 1, testRow));
  }

  const layout = new GridLayout(frame.origin, x, y, runs);
  const mesh = allocateMesh(layout, source.backendFor(rows * width));
  for (const [number, band] of bands.entries()) {
    const { value, dx, dy } = yield* settled(source.values(band));
    for (let from = 0; from < value.length; from += BATCH) {
      const first = number * rows * width + from;
      yield progressOf(0.05 + (0.85 * first) / mesh.vertexCount);
      const [z, inX, inY] = [value, dx, dy].map((field) => field.subarray(from, from + BATCH));
      layout.writeValues(mesh, first, 1, { value: z, dx: inX, dy: inY });
    }
  }
  yield* writeOutline(layout, mesh, source.layer);
  yield* asPart(0.9, 1, layout.writeIndices(mesh.indices));
  return mesh;
}

/**
 * A height's last bits depend on the window that it came from, and so on the region. The outline is taken again
 * from windows at fixed places, so that regions that share a side share its vertices exactly.
 */
function* writeOutline(layout: GridLayout, mesh: Mesh, layer: Layer): Flow<void> {
  const lines: readonly Lines[] = [layout.x, layout.y];
  const steps = [1, layout.width];
  const startOf = (axis: number, coordinate: number): number =>
    OUTLINE_WINDOW * Math.floor(layer.cellOf(axis, coordinate) / OUTLINE_WINDOW);
  for (const axis of [0, 1]) {
    const [along, across] = [lines[axis].coordinates, lines[1 - axis].coordinates];
    for (const line of [0, across.length - 1]) {
      for (let from = 0, to = 0; from < along.length; from = to) {
        while (to < along.length && startOf(axis, along[to]) === startOf(axis, along[from])) to++;
        const [run, level] = [along.subarray(from, to), across.subarray(line, line + 1)];
        const grid = axis === 0 ? { x: run, y: level } : { x: level, y: run };
        const [left, bottom] = [startOf(0, grid.x[0]), startOf(1, grid.y[0])];
        const { spline } = yield* settled(
          layer.window({ left, bottom, right: left + OUTLINE_WINDOW, top: bottom + OUTLINE_WINDOW }),
        );
        const values = spline.evaluateGrid(grid, { derivatives: 1, outside: 'extrapolate' });
        layout.writeValues(mesh, line * steps[1 - axis] + from * steps[axis], steps[axis], values);
      }
    }
  }
}
