import type { Flow } from '../../core/flow.js';
import type { DescentInput, FittedTile } from '../../core/scattered/multilevel/tile.js';
import type { Backend } from '../../core/scattered/report.js';
import { type InputOf, MULTILEVEL_TASKS, type OutputOf, type TaskName } from './tasks.js';

/** Where the tasks of a multilevel fit run: in the caller's thread, on workers, or on those and a GPU. */
export interface MultilevelBackend {
  /** How many tasks can run at once. */
  readonly width: number;
  /** The largest float32 array that a tile may need. */
  readonly mostBytes: number;
  /** `'gpu'` once any tile has been fitted there. */
  readonly fittedOn: Backend;
  /** Tells of work to come, in points or their equal, so that workers start only if they will pay. */
  expect(work: number): void;
  /** Runs a task, and takes over the arrays of its input. */
  run<Name extends TaskName>(task: Name, input: InputOf<Name>): Flow<OutputOf<Name>>;
  fitTile(input: DescentInput): Flow<FittedTile>;
  /**
   * Does the `work` of several items at once, and hands the results to `use` in order, so that a fit repeats
   * exactly. Work that is lost with a worker or a device is started again, so it must change nothing.
   */
  map<Item, Result>(
    items: readonly Item[],
    work: (item: Item) => Flow<Result>,
    use: (result: Result, item: Item, index: number) => Flow<void>,
    leastAtOnce?: number,
  ): Flow<void>;
}

/** The synchronous backend. */
export const IN_THIS_THREAD: MultilevelBackend = {
  width: 1,
  mostBytes: Infinity,
  fittedOn: 'cpu',
  expect(): void {},
  *run(task, input) {
    const outcome = MULTILEVEL_TASKS[task](input as never);
    return (Symbol.iterator in outcome ? yield* outcome : outcome) as never;
  },
  fitTile: (input) => IN_THIS_THREAD.run('fitTile', input),
  *map(items, work, use) {
    for (const [index, item] of items.entries()) yield* use(yield* work(item), item, index);
  },
};
