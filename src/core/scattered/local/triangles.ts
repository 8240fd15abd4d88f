import type { Triangle } from '../../bezier/bernstein.js';
import type { Steps } from '../../steps.js';
import { fitLayout, fittedTriangle } from '../../triangular/layout.js';
import { TRIANGLES } from '../../triangular/mesh.js';
import type { ResolvedLocalOptions } from '../options.js';
import type { BinnedPoints } from './binned-points.js';
import { Disk } from './disk.js';
import { HybridFit } from './hybrid.js';
import { FELL_BACK, GROWN, THINNED, UNUSED } from './outcomes.js';
import type { LocalPlan } from './plan.js';
import { PolynomialFit } from './polynomial.js';
import { Projection } from './projection.js';
import { RbfFit } from './rbf.js';
import { Samples } from './samples.js';

/** A run of the layout's slots, fitted. */
export interface FittedTriangles {
  readonly fits: Float64Array;
  readonly outcomes: Uint8Array;
}

/**
 * Fits the samples around the triangle `home`, writes the result's Bernstein coefficients on `target` to
 * `out` from index `at`, and returns the outcome.
 */
type LocalMethod = (home: Triangle, target: Triangle, out: Float64Array, at: number) => number;

/** The samples handled between pauses: a few milliseconds of each method. */
const SAMPLES_PER_STEP: Readonly<Record<ResolvedLocalOptions['method'], number>> = {
  polynomial: 2 ** 13,
  hybrid: 2 ** 9,
  rbf: 2 ** 10,
};

/** Stage 1 of the polynomial, hybrid and RBF methods. No triangle's fit depends on another's. */
export class TriangleFitter {
  readonly #plan: LocalPlan;
  readonly #points: BinnedPoints;
  readonly #disk: Disk;
  readonly #samples: Samples;
  readonly #method: LocalMethod;

  constructor(plan: LocalPlan, points: BinnedPoints) {
    this.#plan = plan;
    this.#points = points;
    this.#disk = new Disk(plan, points);
    this.#samples = new Samples(
      Math.min(plan.options.maxPoints, plan.pointCount),
      points.weights !== undefined,
    );
    this.#method = localMethod(plan.options, this.#samples);
  }

  /** Fits the slots `[from, to)`, counted through the whole layout. */
  *fit(from: number, to: number): Steps<FittedTriangles> {
    const { fitLength, fitsPerRow } = fitLayout(this.#plan.extension);
    const fits = new Float64Array((to - from) * fitLength);
    const outcomes = new Uint8Array(to - from);
    const budget = SAMPLES_PER_STEP[this.#plan.options.method];
    for (let slot = from, work = 0; slot < to; slot++) {
      const row = Math.floor(slot / fitsPerRow);
      outcomes[slot - from] = this.#fitSlot(row, slot - row * fitsPerRow, fits, (slot - from) * fitLength);
      work += this.#samples.count + fitLength;
      if (work < budget) continue;
      work = 0;
      yield { stage: 'fit', fraction: (slot - from) / (to - from) };
    }
    return { fits, outcomes };
  }

  #fitSlot(row: number, slot: number, out: Float64Array, at: number): number {
    const { extension } = this.#plan;
    const { cells, smoothness: border } = extension;
    const { i, j, side } = fittedTriangle(extension, row, slot);
    if (i >= cells[0] + border) return UNUSED;
    // A triangle of the border continues the fit of its like in the nearest cell of the domain. Tested where
    // it lies, with all the points on one side, it would lose its degree and spoil the surface's edge.
    const homeI = Math.max(0, Math.min(cells[0] - 1, i));
    const homeJ = Math.max(0, Math.min(cells[1] - 1, j));
    const home = TRIANGLES[side];
    const target = i === homeI && j === homeJ ? home : translated(home, i - homeI, j - homeJ);
    const disk = this.#disk;
    disk.pick(homeI, homeJ, side);
    this.#samples.load(this.#points, disk, homeI, homeJ);
    return this.#method(home, target, out, at) | (disk.step > 0 ? GROWN : 0) | (disk.thinned ? THINNED : 0);
  }
}

function localMethod(options: ResolvedLocalOptions, samples: Samples): LocalMethod {
  const order = 3 * options.smoothness;
  if (options.method === 'rbf') {
    const rbf = new RbfFit(samples, options);
    const projection = new Projection(order);
    return (home, target, out, at) => {
      rbf.fit(home);
      projection.write(rbf, samples.reference, target, out, at);
      return 0;
    };
  }
  const polynomial = new PolynomialFit(samples, options.degree, options.minSingularValue);
  if (options.method === 'polynomial') {
    return (home, target, out, at) => {
      polynomial.fit(home);
      polynomial.write(target, order, out, at);
      return polynomial.degree;
    };
  }
  const hybrid = new HybridFit(samples, options);
  const projection = new Projection(order);
  return (home, target, out, at) => {
    const stable = hybrid.fit(home);
    if (!stable) polynomial.fit(home);
    projection.write(stable ? hybrid : polynomial, samples.reference, target, out, at);
    return stable ? options.degree : polynomial.degree | FELL_BACK;
  };
}

function translated([A, B, C]: Triangle, du: number, dv: number): Triangle {
  return [
    [A[0] + du, A[1] + dv],
    [B[0] + du, B[1] + dv],
    [C[0] + du, C[1] + dv],
  ];
}
