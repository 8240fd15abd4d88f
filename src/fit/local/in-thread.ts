import type { Flow } from '../../core/flow.js';
import { Assembly, allocateCoefficients, type Band } from '../../core/scattered/local/assembly.js';
import { binPoints } from '../../core/scattered/local/bins.js';
import type { LocalPlan } from '../../core/scattered/local/plan.js';
import { TriangleFitter } from '../../core/scattered/local/triangles.js';
import type { PreparedPoints } from '../../core/scattered/points.js';
import { asPart } from '../../core/steps.js';
import { TriangularSpline } from '../../core/triangular/spline.js';
import type { Extender, Fitter, LocalBackend } from './backend.js';
import { BINNED, COVERED, progressAt } from './progress.js';

/** Both stages in float64, in the caller's thread. */
export function inThread(plan: LocalPlan, { points }: PreparedPoints): LocalBackend<Assembly> {
  return {
    fitsOn: 'cpu',
    extendsOn: 'cpu',
    *bin(): Flow<Fitter<Assembly>> {
      const triangles = new TriangleFitter(plan, yield* asPart(COVERED, BINNED, binPoints(plan, points)));
      const assembly = new Assembly(plan.extension);
      return assemblingFitter(assembly, function* (band) {
        const [from, to] = [band.firstSlot, band.endSlot];
        const fitted = yield* asPart(progressAt(plan, from), progressAt(plan, to), triangles.fit(from, to));
        assembly.store(band, from, fitted);
      });
    },
    extender: () => hostExtender(plan),
  };
}

/** A fitter whose `fill` stores each band's fits in `assembly`. */
export function assemblingFitter(assembly: Assembly, fill: (band: Band) => Flow<void>): Fitter<Assembly> {
  return {
    bands: () => assembly.bands(),
    *fit(band): Flow<Assembly> {
      yield* fill(band);
      return assembly;
    },
    outcomes: () => assembly.outcomes,
  };
}

export function hostExtender(plan: LocalPlan): Extender<Assembly> {
  const { domain, cells, smoothness } = plan.options;
  const coefficients = allocateCoefficients(plan.extension);
  return {
    add(band, assembly): Flow<void> {
      const reached = progressAt(plan, band.endSlot);
      return asPart(reached, reached, assembly.extend(band, coefficients));
    },
    finish: (coverage) => TriangularSpline.adopt({ domain, cells, smoothness, coefficients, coverage }),
  };
}
