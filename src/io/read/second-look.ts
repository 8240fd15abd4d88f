// Some points cannot be judged until all have been seen. Rather than hold them in memory, a pass leaves them out
// and counts them; in the rare case that they are wanted after all, it reads as far as the last of them again.
import type { PointColumns } from '../../core/scattered/points.js';
import { filterPoints } from './bounds.js';

/** Starts a pass from the first point. Only the `first` one is counted, and gives warnings. */
export type Replay = (first: boolean) => AsyncIterable<PointColumns>;

/** The first `counts.get(kind)` points of each kind. */
export async function* firstOfKinds(
  replay: Replay,
  counts: ReadonlyMap<number, number>,
  kindOf: (points: PointColumns, index: number) => number,
): AsyncGenerator<PointColumns> {
  const left = new Map(counts);
  const done = (): boolean => [...left.values()].every((count) => count === 0);
  if (done()) return;
  for await (const points of replay(false)) {
    yield filterPoints(points, (i) => {
      const kind = kindOf(points, i);
      const count = left.get(kind) ?? 0;
      if (count > 0) left.set(kind, count - 1);
      return count > 0;
    });
    if (done()) return;
  }
}
