import type { EngineOptions } from '../engine/create.js';
import type { ReadOptions } from '../io/read/options.js';

/** The flags that both commands have. */
export interface SharedFlags
  extends Pick<ReadOptions, 'columns' | 'delimiter' | 'decimal' | 'skipLines'>,
    Pick<EngineOptions, 'backend' | 'workers'> {
  readonly class?: readonly number[];
  readonly nodata?: number;
  readonly maxDistance?: number;
}

/** Sorts the shared flags by what takes them, and leaves the command's `own`. */
export function sortFlags<Flags extends SharedFlags>(
  flags: Flags,
): {
  reading: ReadOptions;
  engine: EngineOptions;
  own: Omit<Flags, Exclude<keyof SharedFlags, 'maxDistance'>>;
} {
  const {
    class: classes,
    nodata: noData,
    columns,
    delimiter,
    decimal,
    skipLines,
    backend,
    workers,
    ...own
  } = flags;
  return {
    reading: { classes, noData, columns, delimiter, decimal, skipLines },
    engine: { backend, workers },
    own,
  };
}
