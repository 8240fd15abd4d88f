import type * as Os from 'node:os';
import { importInNode } from './protocol.js';

/** Each worker holds its own sums of a fit, so more would cost more memory than they save time. */
const MOST_DEFAULT_WORKERS: number = 8;

/** One worker for each core, up to a limit, and none on a single core. */
export async function defaultWorkers(): Promise<number> {
  // Node has no `navigator` before version 21.
  const cores =
    globalThis.navigator?.hardwareConcurrency ??
    (await importInNode<typeof Os>('node:os').then(
      (os) => os.availableParallelism(),
      () => 1,
    ));
  return cores > 1 ? Math.min(cores, MOST_DEFAULT_WORKERS) : 0;
}
