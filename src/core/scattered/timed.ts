import type { Steps } from '../steps.js';
import type { StageReport } from './report.js';

/** Runs `steps` and adds their time to the stage `name`, for fits that run outside an engine. */
export function* timed<Result>(stages: StageReport[], name: string, steps: Steps<Result>): Steps<Result> {
  const start = performance.now();
  const result = yield* steps;
  const found = stages.findIndex((stage) => stage.name === name);
  const milliseconds = performance.now() - start + (stages[found]?.milliseconds ?? 0);
  stages[found < 0 ? stages.length : found] = { name, backend: 'cpu', milliseconds };
  return result;
}
