// The units of work of a multilevel fit. Each is a pure function of its input, so it can run on any thread, and
// again if that thread dies.
import type { Arena } from '../../core/scattered/multilevel/arena.js';
import {
  type Evidence,
  placePoints,
  type SortedEvidence,
  sortEvidence,
} from '../../core/scattered/multilevel/evidence.js';
import { type PackedTile, type PackingInput, packTile } from '../../core/scattered/multilevel/packing.js';
import { type Selection, type SelectionInput, select } from '../../core/scattered/multilevel/selection.js';
import { surveyRun } from '../../core/scattered/multilevel/survey.js';
import {
  condenseTile,
  type DescentInput,
  type FittedTile,
  fitTile,
  raiseTile,
  type TileInput,
} from '../../core/scattered/multilevel/tile.js';
import type { Tier } from '../../core/scattered/multilevel/tiling.js';
import { borrowArena, keepArena } from '../../core/scattered/multilevel/vector-arena.js';
import type { Steps } from '../../core/steps.js';
import { OUTLIER_TASKS } from '../outliers/tasks.js';

/** For a task that does not pause, and so is done before another can ask. */
function sharedArena(): Arena {
  const arena = borrowArena();
  keepArena(arena);
  return arena;
}

function* selectMesh(input: SelectionInput): Steps<Selection> {
  const arena = borrowArena();
  const selection = yield* select(arena, input);
  keepArena(arena);
  return selection;
}

export const MULTILEVEL_TASKS = {
  surveyRun,
  ...OUTLIER_TASKS,
  selectMesh,
  sortPoints: ({ run, tier }: { run: Parameters<typeof placePoints>; tier: Tier }): SortedEvidence =>
    sortEvidence(placePoints(...run), tier),
  sortAgain: ({ evidence, tier }: { evidence: Evidence; tier: Tier }): SortedEvidence =>
    sortEvidence(evidence, tier),
  condenseTile: (input: TileInput & { earlier: Float64Array }): Evidence =>
    condenseTile(sharedArena(), input, input.earlier),
  raiseTile: (input: TileInput & { above: Tier }): SortedEvidence =>
    sortEvidence(raiseTile(sharedArena(), input), input.above),
  fitTile: (input: DescentInput): FittedTile => fitTile(sharedArena(), input),
  packTile: (input: PackingInput): PackedTile => packTile(sharedArena(), input),
} as const;

export type TaskName = keyof typeof MULTILEVEL_TASKS;

export type InputOf<Name extends TaskName> = Parameters<(typeof MULTILEVEL_TASKS)[Name]>[0];

export type OutputOf<Name extends TaskName> =
  ReturnType<(typeof MULTILEVEL_TASKS)[Name]> extends infer Outcome
    ? Outcome extends Steps<infer Result>
      ? Result
      : Outcome
    : never;
