// The way up: points go to their tiles, and each tier hands its coarsest moments to the one above.
import type { Flow } from '../../core/flow.js';
import { CELL_RECORD, type SortedEvidence } from '../../core/scattered/multilevel/evidence.js';
import { POINT } from '../../core/scattered/multilevel/levels.js';
import type { Tier } from '../../core/scattered/multilevel/tiling.js';
import { lengthOf, type Piece, partsOf } from '../store.js';
import { type Context, type Phase, progressIn } from './context.js';
import { pointsOf, type ReadPoints, RUN } from './runs.js';
import { evidenceIn, inputOf, Shelves } from './shelves.js';

/** With more points than this for each cell, a tile's moments are cheaper to keep than its points to sum twice. */
const CROWDED: number = 8;

/** The points that one task sums: enough to outweigh the moments that it hands on, as far as memory allows. */
const PART_PER_CELL: number = 32;
const MOST_PART: number = 2 ** 19;

/** Sorts the runs into the tiles of the finest tier, and releases them. */
export function sortIntoTiles(context: Context, read: ReadPoints, tier: Tier): Flow<Shelves> {
  const [{ backend, store }, { runs, scan, isWeighted }] = [context, read];
  const frame = { domain: scan.domain, cells: tier.cells };
  return shelveAll(context, 'sort', tier, isWeighted ? POINT : POINT - 1, runs, {
    *sort(run) {
      return yield* backend.run('sortPoints', {
        run: [yield* pointsOf(store, run), frame, scan.units, isWeighted],
        tier,
      });
    },
    spent: (run) => run.columns,
  });
}

/** Sorts the records of each item into the tiles of a tier, and releases what is `spent` by that. */
export function* shelveAll<Item>(
  { backend, store }: Context,
  phase: Phase,
  tier: Tier,
  stride: number,
  items: readonly Item[],
  { sort, spent }: { sort(item: Item): Flow<SortedEvidence>; spent(item: Item): readonly Piece[] },
): Flow<Shelves> {
  // At 0, the tiles. Points that were too scattered to go straight there wait in wider squares.
  const bySpread: Shelves[] = [new Shelves(tier, stride)];
  const shelve = (sorted: SortedEvidence, pieces: readonly Piece[]): Flow<void> => {
    store.release(pieces);
    bySpread[sorted.spread] ??= new Shelves(tier, stride);
    return bySpread[sorted.spread].add(store, sorted);
  };
  yield* backend.map(items, sort, function* (sorted, item, index) {
    yield* shelve(sorted, spent(item));
    yield progressIn(phase, (index + 1) / items.length);
  });
  for (let spread = bySpread.length - 1; spread > 0; spread--) {
    yield* backend.map(
      bySpread[spread]?.all.flatMap(({ pieces }) => partsOf(pieces, 8 * stride * RUN)) ?? [],
      function* (part) {
        return yield* backend.run('sortAgain', { evidence: yield* evidenceIn(store, part, stride), tier });
      },
      function* (sorted, part) {
        yield* shelve(sorted, part);
        yield progressIn(phase, 1);
      },
    );
  }
  return bySpread[0];
}

/** Replaces the points of crowded tiles by their moments, part by part, so that no task needs much memory. */
export function* condense({ backend, store }: Context, { tier, all }: Shelves): Flow<void> {
  const crowded = all.filter(
    ({ pieces, stride }) => lengthOf(pieces) > 8 * stride * CROWDED * tier.side ** 2,
  );
  // A tile's parts are summed one after another, in several chains only if there are too few tiles to share out.
  const chains = crowded.flatMap((shelf) => {
    const parts = partsOf(
      shelf.pieces,
      8 * shelf.stride * Math.min(PART_PER_CELL * tier.side ** 2, MOST_PART),
    );
    const count = Math.min(Math.ceil(backend.width / crowded.length), parts.length);
    return Array.from({ length: count }, (_, k) => ({
      shelf,
      stride: shelf.stride,
      parts: parts.filter((_, n) => n % count === k),
    }));
  });
  for (const shelf of crowded) Object.assign(shelf, { pieces: [], stride: CELL_RECORD });
  yield* backend.map(
    chains,
    function* ({ shelf: { place }, stride, parts }) {
      let earlier: Float64Array = new Float64Array(0);
      for (const part of parts) {
        const evidence = yield* evidenceIn(store, part, stride);
        earlier = (yield* backend.run('condenseTile', { place, evidence, earlier })).records;
        yield progressIn('condense', 0);
      }
      return earlier;
    },
    function* (records, { shelf, parts }, index) {
      store.release(parts.flat());
      shelf.pieces.push(yield* store.put(records));
      yield progressIn('condense', (index + 1) / chains.length);
    },
  );
}

/** The evidence of every tier, from that of the finest. */
export function* raisePyramid(
  { backend, store }: Context,
  finest: Shelves,
  tiers: readonly Tier[],
): Flow<Shelves[]> {
  const pyramid = [finest];
  for (const above of tiers.slice(1)) {
    const [{ all }, shelves] = [pyramid[pyramid.length - 1], new Shelves(above, CELL_RECORD)];
    yield* backend.map(
      all,
      function* (shelf) {
        return yield* backend.run('raiseTile', { ...(yield* inputOf(store, shelf)), above });
      },
      function* (sorted, _, index) {
        yield* shelves.add(store, sorted);
        yield progressIn('raise', (index + 1) / all.length);
      },
    );
    pyramid.push(shelves);
  }
  return pyramid;
}
