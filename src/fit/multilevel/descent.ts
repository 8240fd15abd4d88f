// The way down: each tile is fitted from the cubics of the tier above, and leaves its own to the tiles below.
import type { Flow } from '../../core/flow.js';
import type { CpuKernels } from '../../core/scattered/multilevel/arena.js';
import { CUBIC } from '../../core/scattered/multilevel/levels.js';
import { ridgesFor } from '../../core/scattered/multilevel/rules.js';
import type { DescentPlan } from '../../core/scattered/multilevel/tile.js';
import { cubicBlock } from '../../core/scattered/multilevel/tiling.js';
import { cubicsOfPlane } from '../../core/scattered/multilevel/trend.js';
import { areaOf, type Block } from '../../core/tiled/block.js';
import { type Piece, subpiece } from '../store.js';
import { type Context, progressIn } from './context.js';
import { inputOf, type Shelf, type Shelves } from './shelves.js';
import type { Sink } from './sinks.js';

function startingBlock({ place }: Shelf): Block {
  return cubicBlock(place, place.tier.depth);
}

/** The tiles of the tier below, by the tile that they lie in. */
function childrenIn(shelves: Shelves, below: Shelves | undefined): Map<Shelf, Shelf[]> {
  const children = new Map(shelves.all.map((shelf): [Shelf, Shelf[]] => [shelf, []]));
  for (const child of below?.all ?? []) {
    const { tier, column, row } = child.place;
    children.get(shelves.at(column >> tier.depth, row >> tier.depth))?.push(child);
  }
  return children;
}

/** Fits every tile into `sink`, and releases its evidence. Returns the slowest kernels that any thread had. */
export function* descendPyramid(
  { backend, store }: Context,
  pyramid: readonly Shelves[],
  { smoothing, ...shared }: Omit<DescentPlan, 'ridges'> & { smoothing: number },
  sink: Sink<unknown>,
): Flow<CpuKernels> {
  const { totals, cells } = shared;
  const {
    tier: top,
    all: [root],
  } = pyramid[pyramid.length - 1];
  root.parents = yield* store.put(cubicsOfPlane(totals.trend, cells, top.border));
  const plan = { ...shared, ridges: ridgesFor(smoothing, totals, cells) };
  const tileCount = pyramid.reduce((count, { all }) => count + all.length, 0);
  let [done, kernels]: [number, CpuKernels] = [0, 'webassembly'];
  for (const [index, shelves] of [...pyramid.entries()].reverse()) {
    yield* backend.map(
      [...childrenIn(shelves, pyramid[index - 1])],
      function* ([shelf, children]) {
        const parents = new Float64Array((yield* store.gather([shelf.parents as Piece])).buffer);
        const bequests = children.map(startingBlock);
        return yield* backend.fitTile({ ...(yield* inputOf(store, shelf)), plan, parents, bequests });
      },
      function* (fitted, [shelf, children]) {
        store.release([...shelf.pieces, shelf.parents as Piece]);
        const cubics = yield* store.put(fitted.cubics);
        let from = 0;
        for (const child of children) {
          child.parents = subpiece(cubics, from, from + 8 * CUBIC * areaOf(startingBlock(child)));
          from += child.parents.length;
        }
        yield* sink.add(shelf.place, fitted.patches);
        if (fitted.kernels === 'javascript') kernels = fitted.kernels;
        yield progressIn('descend', ++done / tileCount);
      },
    );
  }
  yield* store.finish();
  return kernels;
}
