import type { BinnedPoints } from '../core/scattered/local/binned-points.js';
import type { LocalPlan } from '../core/scattered/local/plan.js';
import { type FittedTriangles, TriangleFitter } from '../core/scattered/local/triangles.js';
import type { Steps } from '../core/steps.js';

interface State {
  fitter?: TriangleFitter;
}

/** Every worker holds all the points, since a disk in a void may reach any of them. */
export function holdBinnedPoints(input: { plan: LocalPlan; points: BinnedPoints }, state: State): void {
  state.fitter = new TriangleFitter(input.plan, input.points);
}

/** The result is copied: once a thread has transferred a buffer, V8 checks its every array access for that. */
export function fitTriangles(
  { from, to }: { from: number; to: number },
  state: State,
): Steps<FittedTriangles> {
  return (state.fitter as TriangleFitter).fit(from, to);
}
