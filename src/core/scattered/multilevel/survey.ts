import { SplineError } from '../../errors.js';
import type { Interval } from '../../options.js';
import type { TriangularSpline } from '../../triangular/spline.js';
import type { Domain } from '../frame.js';
import type { CheckedMultilevelOptions } from '../options.js';
import type { PointColumns } from '../points.js';
import type { ScatteredFit, StageReport } from '../report.js';
import { measureResiduals, RESIDUAL_SAMPLE } from '../residuals.js';
import type { Units } from './buckets.js';
import type { Choice, Question } from './choice.js';
import type { DescentPlan } from './descent.js';
import { crowdingWarnings } from './resolution.js';
import { rangeOf, type Totals } from './rules.js';
import { pointsWhere, Sampler, VALIDATION_SAMPLE } from './sample.js';
import { Trend } from './trend.js';
import { WeightMap } from './weight-map.js';

/** Past these, the squares of heights and of weights would overflow. */
const MOST_DIGITS: number = 100;
const HEAVIEST: number = 1e24;

/** What a fit remembers of its points besides their moments, and the plans and the report that follow from it. */
export class Survey implements Units {
  reference: number = 0;
  perWeight: number = 1;
  count: number = 0;
  readonly #options: CheckedMultilevelOptions;
  readonly #domain: Domain;
  readonly #sampler: Sampler;
  readonly #trend: Trend;
  readonly #weights: WeightMap;

  constructor(options: CheckedMultilevelOptions, domain: Domain) {
    this.#options = options;
    this.#domain = domain;
    this.#sampler = new Sampler(domain, options.cells ? RESIDUAL_SAMPLE : VALIDATION_SAMPLE);
    this.#trend = new Trend(domain);
    this.#weights = new WeightMap(domain);
  }

  /** The first points set the units. */
  add(points: PointColumns): void {
    const { z, weights } = points;
    if (this.count === 0 && z.length > 0) {
      this.reference = z[0];
      this.perWeight = weights ? 1 / weights.reduce((most, weight) => Math.max(most, weight)) : 1;
    }
    this.count += z.length;
    this.#trend.add(points, this);
    this.#weights.add(points, this.perWeight);
    this.#sampler.add(points);
  }

  question(heights: Interval): Question {
    const { smoothness, cells, smoothing } = this.#options;
    const { count, reference, perWeight } = this;
    const [sample, domain, totals] = [this.#sampler.sample, this.#domain, this.#totals(heights)];
    return { sample, count, domain, units: { reference, perWeight }, totals, smoothness, cells, smoothing };
  }

  plan({ cells, smoothing }: Choice, heights: Interval): DescentPlan {
    const { smoothness, supersmooth } = this.#options;
    const extension = { cells, smoothness, supersmooth, fits: 'cubics' } as const;
    return { extension, smoothing, totals: this.#totals(heights), reference: this.reference };
  }

  report(
    spline: TriangularSpline,
    { smoothing, estimatedError }: Choice,
    stages: readonly StageReport[],
    warnings: readonly string[],
    strays: readonly string[],
  ): ScatteredFit {
    const { cells, domain } = spline;
    const { sample } = this.#sampler;
    const even = pointsWhere(sample, (i) => sample.chance[i] <= sample.share);
    const residuals = measureResiduals(spline, even);
    // The patches of a huge survey are small enough to flatter a fit. No error is below the residuals.
    const least = sample.weights ? 0 : residuals.rms;
    const report = {
      backend: stages.some((stage) => stage.backend === 'gpu') ? ('gpu' as const) : ('cpu' as const),
      points: this.count,
      cells,
      domain,
      options: { ...this.#options, cells, domain, smoothing },
      residuals,
      estimatedError: estimatedError === undefined ? undefined : Math.max(estimatedError, least),
      warnings: [
        ...warnings,
        ...(strays.length > 0 || this.#options.cells ? strays : crowdingWarnings(sample, domain)),
      ],
      stages: [...stages],
    };
    return { spline, report };
  }

  #totals([lowest, highest]: Interval): Totals {
    const heights = [lowest - this.reference, highest - this.reference] as const;
    const [range, meanWeight] = [rangeOf({ heights }), this.#trend.weight / this.count];
    if (!(Math.abs(Math.log10(range)) <= MOST_DIGITS)) {
      throw new SplineError(
        'limit-exceeded',
        `z runs from ${lowest} to ${highest}, which cannot be squared; rescale it`,
      );
    }
    if (!(meanWeight < HEAVIEST)) {
      throw new SplineError(
        'limit-exceeded',
        'some weights are over 1e12 times the first ones; narrow their range',
      );
    }
    const unitWeight = Math.max(Math.min(this.#weights.light, meanWeight), meanWeight / HEAVIEST);
    return { heights, trend: this.#trend.plane(range), unitWeight };
  }
}
