/** How far a long call has come. */
export interface Progress {
  /** The stage that is running. */
  readonly stage: string;
  /** The share of the whole call that is done, from 0 to 1. */
  readonly fraction: number;
}

/** Options of every long call. */
export interface JobOptions {
  /** Aborts the call, which then fails with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called now and then while the call runs. */
  readonly onProgress?: (progress: Progress) => void;
}

/**
 * Long work that pauses every few milliseconds to say how far it is. The core runs it straight through; the
 * engine runs the same code and lets the event loop turn at the pauses.
 */
export type Steps<Result> = Generator<Progress, Result, void>;

/** Runs `steps` to the end without giving way. */
export function runSteps<Result>(steps: Steps<Result>, { signal, onProgress }: JobOptions = {}): Result {
  for (;;) {
    signal?.throwIfAborted();
    const step = steps.next();
    if (step.done) return step.value;
    onProgress?.(step.value);
  }
}

/** Runs `steps` as the part of a larger job from fraction `from` to fraction `to`. */
export function* asPart<Result>(from: number, to: number, steps: Steps<Result>): Steps<Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield { stage: step.value.stage, fraction: from + (to - from) * step.value.fraction };
  }
}
