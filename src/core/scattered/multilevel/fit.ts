import { asPart, type Steps } from '../../steps.js';
import { coefficientCount, nodeRowLength } from '../../triangular/nodes.js';
import { TriangularSpline } from '../../triangular/spline.js';
import type { CheckedMultilevelOptions } from '../options.js';
import { preparePoints, type ScatteredPoints, slicesOf } from '../points.js';
import type { ScatteredFit, StageReport } from '../report.js';
import { timed } from '../timed.js';
import { choose } from './choice.js';
import { Descent, descentBands } from './descent.js';
import { levelCells, placementOf } from './levels.js';
import { coverageOf, momentsOf, raisePyramid } from './moments.js';
import { Strays } from './strays.js';
import { Survey } from './survey.js';

/** The share of a fit that is done when each stage ends. */
export const SCANNED: number = 0.05;
export const SAMPLED: number = 0.1;
export const CHOSEN: number = 0.2;
export const SUMMED: number = 0.5;
export const DESCENDED: number = 0.98;

/** The multilevel fit, in one thread. */
export function* fitMultilevel(
  input: ScatteredPoints,
  options: CheckedMultilevelOptions,
): Steps<ScatteredFit> {
  const { smoothness } = options;
  const stages: StageReport[] = [];
  const stage = <Result>(name: string, from: number, to: number, steps: Steps<Result>): Steps<Result> =>
    timed(stages, name, asPart(from, to, steps));

  const prepared = yield* stage('scan', 0, SCANNED, preparePoints(input, options.domain));
  const { points, domain, heights } = prepared;
  const [survey, strays] = [new Survey(options, domain), new Strays()];
  function* sampleAll(): Steps<void> {
    for (const slice of slicesOf(points)) {
      survey.add(slice);
      if (!options.domain) strays.add(slice);
      yield { stage: 'scan', fraction: survey.count / points.x.length };
    }
  }
  yield* stage('scan', SCANNED, SAMPLED, sampleAll());
  const choice = yield* stage('choose', SAMPLED, CHOSEN, choose(survey.question(heights)));

  const { cells } = choice;
  const placement = placementOf({ domain, cells });
  const finest = yield* stage('moments', CHOSEN, SUMMED, momentsOf(points, cells, placement, survey));
  const pyramid = yield* stage('pyramid', SUMMED, SUMMED, raisePyramid([finest], levelCells(cells)));

  const descent = new Descent(survey.plan(choice, heights));
  const coefficients = new Float64Array(coefficientCount(cells, smoothness));
  for (const band of descentBands(cells, smoothness, 1)) {
    const nodes = coefficients.subarray(band.from * nodeRowLength(cells, smoothness));
    const [from, to] = [band.from, band.to].map((row) => SUMMED + ((DESCENDED - SUMMED) * row) / cells[1]);
    yield* stage('descend', from, to, descent.fit(pyramid, band, nodes));
  }
  const spline = TriangularSpline.adopt({
    domain,
    cells,
    smoothness,
    coefficients,
    coverage: coverageOf(finest, cells),
  });
  const fit = survey.report(spline, choice, stages, prepared.warnings, strays.warnings);
  yield { stage: 'descend', fraction: 1 };
  return fit;
}
