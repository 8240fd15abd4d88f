import type { Progress } from './steps.js';

/** A result that a backend has at once, or later. */
export type Eventual<Value> = Value | Promise<Value>;

/**
 * A sequence of steps that is written once for every backend. It yields its progress, and the promises that it
 * waits for. A backend that works in the caller's thread makes no promises, so there it runs synchronously.
 */
export type Flow<Result> = Generator<Progress | Promise<unknown>, Result, void>;

/** A flow's `await`. */
export function* settled<Value>(eventual: Eventual<Value>): Flow<Value> {
  if (!(eventual instanceof Promise)) return eventual;
  let result: Value | undefined;
  yield eventual.then((value) => {
    result = value;
  });
  return result as Value;
}

/** Runs a flow that waits for nothing, and reports the same `progress` at each of its pauses. */
export function* during<Result>(progress: Progress, flow: Flow<Result>): Flow<Result> {
  for (let step = flow.next(); ; step = flow.next()) {
    if (step.done) return step.value;
    yield progress;
  }
}
