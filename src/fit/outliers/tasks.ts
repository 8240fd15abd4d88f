// The units of work of the search for outliers.
import { type SortedEvidence, sortEvidence } from '../../core/scattered/multilevel/evidence.js';
import { PILOT, pilotOf } from '../../core/scattered/multilevel/occupancy.js';
import { findBlunders } from '../../core/scattered/outliers/blunders.js';
import { ringsOf } from '../../core/scattered/outliers/strays.js';
import {
  blundersIn,
  boxOf,
  type Lattice,
  markGuests,
  placeOn,
  recordsOf,
  type TilePart,
} from '../../core/scattered/outliers/tiles.js';
import type { PointColumns } from '../../core/scattered/points.js';

export interface RunToSort {
  readonly points: PointColumns;
  readonly first: number;
  readonly stride: number;
  readonly lattice: Lattice;
}

export const OUTLIER_TASKS = {
  pilotRun: ({ points, count }: { points: PointColumns; count: number }): { pairs: number[] } => ({
    pairs: pilotOf(points, PILOT / count),
  }),
  ringsOf,
  findBlunders,
  sortForSearch: ({ points, first, stride, lattice }: RunToSort): SortedEvidence =>
    sortEvidence(placeOn(lattice, recordsOf(points, first, stride)), lattice.tier),
  boxOf,
  sortCloser: ({ lattice, ...part }: TilePart & { lattice: Lattice }): SortedEvidence =>
    sortEvidence(placeOn(lattice, markGuests(part)), lattice.tier),
  blundersIn,
} as const;
