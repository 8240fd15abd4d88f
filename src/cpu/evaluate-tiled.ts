// Evaluation of a tiled spline on the CPU: the core's own methods, window by window.
import type { Job } from '../core/job.js';
import type { SurfaceDerivatives } from '../core/surface.js';
import { piecesOf, scatter } from '../core/tiled/selection.js';
import type { Window } from '../core/tiled/windows.js';

/** The results between pauses. */
const PIECE: number = 2 ** 16;

/** Fills `arrays`, which are named as the fields of a result. */
export async function evaluateWindowsOnCpu(
  job: Job,
  windows: AsyncIterable<Window>,
  derivatives: SurfaceDerivatives,
  arrays: Record<string, Float64Array>,
): Promise<void> {
  const options = { derivatives, outside: 'extrapolate' } as const;
  for await (const { spline, selection } of windows) {
    for (const piece of piecesOf(selection, PIECE)) {
      const values =
        piece.kind === 'grid' ? spline.evaluateGrid(piece, options) : spline.evaluate(piece, options);
      const places = piece.places();
      for (const [name, all] of Object.entries(arrays)) scatter(values[name as 'value'], places, all);
      await job.pause();
    }
  }
}
