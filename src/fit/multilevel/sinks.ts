// Where fitted tiles go: into one array, or into the store.
import type { Flow } from '../../core/flow.js';
import { during } from '../../core/flow.js';
import { allocating } from '../../core/job.js';
import type { Interval } from '../../core/options.js';
import type { Frame } from '../../core/scattered/frame.js';
import { ownBlock, type Tier, type TilePlace } from '../../core/scattered/multilevel/tiling.js';
import type { PointColumns } from '../../core/scattered/points.js';
import type { Residuals } from '../../core/scattered/report.js';
import { measureResiduals } from '../../core/scattered/residuals.js';
import { cellsOf } from '../../core/tiled/block.js';
import { copyNodes, type Patch } from '../../core/tiled/patch.js';
import { TiledSpline } from '../../core/tiled/spline.js';
import { drawnIn, keepWithin } from '../../core/triangular/limits.js';
import type { Smoothness } from '../../core/triangular/mesh.js';
import { coefficientCount, nodeLength } from '../../core/triangular/nodes.js';
import { TriangularSpline } from '../../core/triangular/spline.js';
import type { Piece, Store } from '../store.js';
import { progressIn } from './context.js';
import { ProbedCells } from './probed-cells.js';

/** Takes the patches of each tile, and makes the spline and its residuals at some of the points. */
export interface Sink<Spline> {
  add(place: TilePlace, patches: readonly Patch[]): Flow<void>;
  finish(): Flow<{ spline: Spline; residuals: Residuals }>;
}

export class DenseSink implements Sink<TriangularSpline> {
  readonly #frame: Frame;
  readonly #smoothness: Smoothness;
  readonly #probes: PointColumns;
  readonly #limits: Interval | undefined;
  readonly #coefficients: Float64Array;
  readonly #coverage: Uint8Array;

  constructor(frame: Frame, smoothness: Smoothness, probes: PointColumns, limits?: Interval) {
    const [nx, ny] = frame.cells;
    this.#frame = frame;
    this.#smoothness = smoothness;
    this.#probes = probes;
    this.#limits = limits;
    this.#coefficients = allocating(
      `${nx} × ${ny} cells`,
      () => new Float64Array(coefficientCount(frame.cells, smoothness)),
    );
    this.#coverage = new Uint8Array(nx * ny);
  }

  // biome-ignore lint/correctness/useYield: nothing here waits
  *add(place: TilePlace, [patch]: readonly Patch[]): Flow<void> {
    if (!patch) return;
    const [block, [nx, ny], length] = [ownBlock(place), this.#frame.cells, nodeLength(this.#smoothness)];
    const [width, height] = cellsOf(block);
    // The last nodes of a patch belong to the next one, if there is one.
    const [across, up] = [width + +(block.right === nx), height + +(block.top === ny)];
    for (let j = 0; j < up; j++) {
      const to = length * ((block.bottom + j) * (nx + 1) + block.left);
      copyNodes(patch, this.#smoothness, length * j * (width + 1), length * across, this.#coefficients, to);
    }
    for (let j = 0; j < height; j++) {
      this.#coverage.set(
        patch.coverage.subarray(j * width, (j + 1) * width),
        (block.bottom + j) * nx + block.left,
      );
    }
  }

  *finish(): Flow<{ spline: TriangularSpline; residuals: Residuals }> {
    const [smoothness, coefficients, coverage] = [this.#smoothness, this.#coefficients, this.#coverage];
    if (this.#limits)
      yield* during(progressIn('descend', 1), keepWithin(coefficients, this.#frame.cells, this.#limits));
    const spline = TriangularSpline.adopt({ ...this.#frame, smoothness, coefficients, coverage });
    return { spline, residuals: measureResiduals(spline, this.#probes) };
  }
}

/** Frees the scratch space of a spline that was dropped without `close`. */
const abandoned: FinalizationRegistry<Store> = /* @__PURE__ */ new FinalizationRegistry((store) =>
  store.close(),
);

/** The limits that a tiled spline applies. It is not at hand to be measured, but ends well within this reach. */
export function tiledLimits(limits: Interval, [lowest, highest]: Interval): Interval {
  const overshoot = (highest - lowest) / 4;
  return drawnIn(limits, [lowest - overshoot, highest + overshoot]);
}

export class TiledSink implements Sink<TiledSpline> {
  readonly #frame: Frame;
  readonly #store: Store;
  readonly #levels: { side: number; tiles: number[]; pieces: Piece[] }[];
  readonly #probes: ProbedCells;
  readonly #limits: Interval | undefined;

  constructor(frame: Frame, tiers: readonly Tier[], store: Store, probes: PointColumns, limits?: Interval) {
    this.#frame = frame;
    this.#store = store;
    this.#limits = limits;
    this.#levels = tiers.flatMap(({ side, depth }) =>
      Array.from({ length: depth }, (_, step) => ({ side: side >> step, tiles: [], pieces: [] })),
    );
    this.#probes = new ProbedCells(frame, tiers[0].side, probes);
  }

  *add(place: TilePlace, patches: readonly Patch[]): Flow<void> {
    if (place.tier.level === 0) this.#probes.visit(place, patches[0]);
    for (const [step, { bytes }] of patches.entries()) {
      const { tiles, pieces } = this.#levels[place.tier.level + step];
      tiles.push(place.column, place.row);
      pieces.push(yield* this.#store.put(bytes));
    }
  }

  *finish(): Flow<{ spline: TiledSpline; residuals: Residuals }> {
    const [store, pieces] = [this.#store, this.#levels.map((level) => level.pieces)];
    const source = {
      read: (level: number, tiles: readonly number[]) =>
        Promise.all(tiles.map((k) => store.view(pieces[level][k]))),
      close: () => store.close(),
    };
    abandoned.register(source, store);
    const index = this.#levels.map(({ side, tiles }) => ({ side, tiles: Int32Array.from(tiles) }));
    const residuals = yield* during(progressIn('descend', 1), this.#probes.residuals(this.#limits));
    return { spline: new TiledSpline({ ...this.#frame, index, source, limits: this.#limits }), residuals };
  }
}
