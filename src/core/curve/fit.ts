import { type Column, finiteCopy } from '../columns.js';
import { SplineError } from '../errors.js';
import { misspeltKeys } from '../misspelt.js';
import { checkKnownOptions } from '../options.js';
import { checkKnotOrder, clampedKnots } from './knots.js';
import { type CurveFit, observe, sumOfSquares } from './least-squares.js';
import { type CurvePoints, prepareSamples } from './samples.js';

/** The options of `fitCurve`. */
export interface FitCurveOptions {
  /**
   * The interior knots, in order and strictly between the least and greatest x. A knot may be given up to
   * four times; each repeat lets one more derivative jump there.
   */
  readonly knots: Column;
}

/**
 * The weighted least-squares cubic spline on the given knots. The points may be in any order, with tied x.
 *
 * @example
 * const { spline, report } = fitCurve({ x, y }, { knots: [0.25, 0.5, 0.75] });
 */
export function fitCurve(points: CurvePoints, options: FitCurveOptions): CurveFit {
  const samples = prepareSamples(points);
  checkKnownOptions(options, ['knots']);
  const interior = finiteCopy('knots', options.knots);
  checkInterior(interior, samples.x);
  const knots = clampedKnots(samples.x, interior);
  checkSchoenbergWhitney(knots, samples.x);

  const system = observe(samples, knots);
  for (let i = 0; i < system.size; i++) {
    if (system.pivot(i) > 0) continue;
    throw new SplineError(
      'numerical-failure',
      `the data ${between(knots, i, i)} weigh too little to count in float64`,
    );
  }
  const [spline] = system.solve();
  const report = { sumOfSquares: sumOfSquares(samples, [spline]), converged: true };
  const warnings = misspeltKeys(points);
  return { spline, report: warnings.length > 0 ? { ...report, warnings } : report };
}

function checkInterior(knots: Float64Array, sites: Float64Array): void {
  checkKnotOrder('knots', knots);
  const [min, max] = [sites[0], sites[sites.length - 1]];
  for (const [i, knot] of knots.entries()) {
    if (knot <= min || knot >= max) {
      throw new SplineError(
        'invalid-knots',
        `knots[${i}] is ${knot}, but interior knots must lie strictly between the least x, ${min}, and the greatest, ${max}`,
      );
    }
    if (knot === knots[i + 4]) {
      throw new SplineError(
        'invalid-knots',
        `knots[${i}] to knots[${i + 4}] are all ${knot}, but a knot may be given at most 4 times`,
      );
    }
  }
  if (knots.length + 4 <= sites.length) return;
  throw new SplineError(
    'knots-lack-data',
    `knots[0] to knots[${knots.length - 1}] need at least ${knots.length + 4} distinct x, but x has ${sites.length}`,
  );
}

/**
 * The fit is unique exactly when each B-spline can be given a site of its own at which it is not zero.
 * Giving each the first site that is free decides this, and a failure shows which run is short of data.
 */
function checkSchoenbergWhitney(knots: Float64Array, sites: Float64Array): void {
  const count = knots.length - 4;
  let site = 0;
  let runStart = 0;
  for (let i = 0; i < count; i++, site++) {
    // After a fourfold knot a B-spline starts at 1, not at 0.
    const misses = (x: number): boolean => (knots[i] === knots[i + 3] ? x < knots[i] : x <= knots[i]);
    if (site > 0 && misses(sites[site - 1])) runStart = i;
    while (misses(sites[site])) site++;
    if (i === count - 1 ? site < sites.length : sites[site] < knots[i + 4]) continue;
    const [from, to] = [Math.max(runStart - 4, 0), Math.min(i, count - 5)];
    const culprits = from === to ? `knots[${from}]` : `one of knots[${from}] to knots[${to}]`;
    throw new SplineError(
      'knots-lack-data',
      `too few distinct x lie ${between(knots, runStart, i)}: ${i - runStart}, where the knots need ${i - runStart + 1}; remove or move ${culprits}`,
    );
  }
}

/** Names the support of B-splines `first` to `last` by the caller's interior knots. */
function between(knots: Float64Array, first: number, last: number): string {
  const name = (i: number): string => {
    if (i < 4) return 'the least x';
    return i < knots.length - 4 ? `knots[${i - 4}]` : 'the greatest x';
  };
  return `between ${name(first)} = ${knots[first]} and ${name(last + 4)} = ${knots[last + 4]}`;
}
