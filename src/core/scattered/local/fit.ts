import { asPart, type Steps } from '../../steps.js';
import { TriangularSpline } from '../../triangular/spline.js';
import type { CheckedLocalOptions } from '../options.js';
import { type PreparedPoints, preparePoints, type ScatteredPoints } from '../points.js';
import type { ScatteredFit, StageReport } from '../report.js';
import { measureResiduals } from '../residuals.js';
import { timed } from '../timed.js';
import { methodAdvice, overshootAdvice } from './advice.js';
import { Assembly, allocateCoefficients } from './assembly.js';
import { binPoints, coveredCells } from './bins.js';
import { countOutcomes } from './outcomes.js';
import { type LocalPlan, planLocalFit } from './plan.js';
import { TriangleFitter } from './triangles.js';

/** The share of a fit that is done when each early stage ends. */
export const SCANNED: number = 0.03;
export const COVERED: number = 0.04;
export const BINNED: number = 0.15;

/** The polynomial, hybrid or RBF fit, in one thread. */
export function* fitLocal(input: ScatteredPoints, options: CheckedLocalOptions): Steps<ScatteredFit> {
  const stages: StageReport[] = [];
  const prepared = yield* timed(stages, 'scan', asPart(0, SCANNED, preparePoints(input, options.domain)));
  const { points, domain } = prepared;
  const plan = planLocalFit(options, domain, points.x.length);
  const coverage = yield* timed(stages, 'scan', asPart(SCANNED, COVERED, coveredCells(plan.options, points)));
  const binned = yield* timed(stages, 'bin', asPart(COVERED, BINNED, binPoints(plan, points)));

  const fitter = new TriangleFitter(plan, binned);
  const assembly = new Assembly(plan.extension);
  const coefficients = allocateCoefficients(plan.extension);
  for (const band of assembly.bands()) {
    const [start, end] = [band.firstSlot, band.endSlot].map((slot) =>
      progressAt(slot, assembly.outcomes.length),
    );
    const fitted = yield* timed(stages, 'fit', asPart(start, end, fitter.fit(band.firstSlot, band.endSlot)));
    assembly.store(band, band.firstSlot, fitted);
    yield* timed(stages, 'extend', asPart(end, end, assembly.extend(band, coefficients)));
  }
  const spline = localSpline(plan, coefficients, coverage);
  const fit = reportLocalFit(plan, prepared, spline, assembly.outcomes, { stages, warnings: [] });
  yield { stage: 'extend', fraction: 1 };
  return fit;
}

/** The share of a fit that is done when `slots` of `total` are fitted. */
export function progressAt(slots: number, total: number): number {
  return BINNED + ((0.99 - BINNED) * slots) / total;
}

export function localSpline(
  plan: LocalPlan,
  coefficients: Float64Array,
  coverage: Uint8Array,
): TriangularSpline {
  const { domain, cells, smoothness } = plan.options;
  return TriangularSpline.adopt({ domain, cells, smoothness, coefficients, coverage });
}

export function reportLocalFit(
  { options, pointCount }: LocalPlan,
  prepared: PreparedPoints,
  spline: TriangularSpline,
  outcomes: Uint8Array,
  log: { readonly stages: readonly StageReport[]; readonly warnings: readonly string[] },
): ScatteredFit {
  const counts = countOutcomes(outcomes);
  const report = {
    backend: log.stages.some((stage) => stage.backend === 'gpu') ? ('gpu' as const) : ('cpu' as const),
    points: pointCount,
    cells: options.cells,
    domain: options.domain,
    options,
    residuals: measureResiduals(spline, prepared.points),
    warnings: [
      ...log.warnings,
      ...prepared.warnings,
      ...methodAdvice(options, prepared, counts),
      ...overshootAdvice(options, prepared, spline),
    ],
    stages: [...log.stages],
    ...counts,
  };
  return { spline, report };
}
