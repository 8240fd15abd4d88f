// Surveys the points, and selects the mesh and the smoothing for them.
import type { Flow } from '../../core/flow.js';
import type { Domain } from '../../core/scattered/frame.js';
import { VALIDATION_SAMPLE } from '../../core/scattered/multilevel/sample.js';
import type { Selection, SelectionInput } from '../../core/scattered/multilevel/selection.js';
import { Survey } from '../../core/scattered/multilevel/survey.js';
import type { CheckedMultilevelOptions } from '../../core/scattered/options.js';
import { RESIDUAL_SAMPLE } from '../../core/scattered/residuals.js';
import { type Context, progressIn } from './context.js';
import { pointsOf, type ReadPoints } from './runs.js';

type Given = Pick<CheckedMultilevelOptions, 'cells' | 'smoothing'>;

/** One pass over the runs, and a second if they turn out to occupy little of their domain. */
export function* surveyRuns(context: Context, read: ReadPoints, given: Given, extent?: Domain): Flow<Survey> {
  const [{ backend, store }, { runs, scan }] = [context, read];
  const survey = new Survey(scan, given.cells ? RESIDUAL_SAMPLE : VALIDATION_SAMPLE, extent);
  yield* backend.map(
    runs,
    function* (run) {
      return yield* backend.run('surveyRun', survey.inputFor(yield* pointsOf(store, run)));
    },
    function* (surveyed, _, index) {
      survey.add(surveyed);
      yield progressIn('survey', (index + 1) / runs.length);
    },
  );
  const better = extent || (given.cells && given.smoothing !== undefined) ? undefined : survey.betterExtent;
  return better ? yield* surveyRuns(context, read, given, better) : survey;
}

export function* selectMesh(
  { backend }: Context,
  { scan }: ReadPoints,
  survey: Survey,
  suspects: Int32Array,
  { cells, smoothing }: Given,
  limits: Pick<SelectionInput, 'denseCells' | 'finestCell'>,
): Flow<Selection> {
  if (cells && smoothing !== undefined) return { cells, smoothing };
  const input = { ...scan, ...limits, totals: survey.totals, cells, smoothing };
  let selection: Selection | undefined;
  yield* backend.map(
    [input],
    (known) => backend.run('selectMesh', { ...known, sample: survey.sample, suspects: suspects.slice() }),
    function* (result) {
      selection = result;
      yield progressIn('select', 1);
    },
  );
  return selection as Selection;
}
