import { BandedLeastSquares, type LeastSquares } from '../linalg/banded-least-squares.js';
import { CyclicLeastSquares } from '../linalg/cyclic-least-squares.js';
import { BSplineCurve } from './bspline-curve.js';
import { checkSolved } from './collocation.js';
import { cubicBasis } from './de-boor.js';
import type { Samples } from './samples.js';

/** What a curve fit achieved. */
export interface CurveReport {
  /** `Σ (w (y − s(x)))²` over all the points. */
  readonly sumOfSquares: number;
  /** Whether the fit met its criterion. If not, the spline is still usable. */
  readonly converged: boolean;
  /** Present if there is something to say, such as that a key of the data looks misspelt. */
  readonly warnings?: readonly string[];
}

/** A fitted curve and its report. */
export interface CurveFit<Report extends CurveReport = CurveReport> {
  readonly spline: BSplineCurve;
  readonly report: Report;
}

/** The least-squares problems of cubics on the same knots, one for each column of data, reduced to triangles. */
export class CubicSystem {
  readonly knots: Float64Array;
  readonly periodic: boolean;
  readonly #columns: readonly LeastSquares[];

  constructor(knots: Float64Array, periodic: boolean, columns: readonly LeastSquares[]) {
    this.knots = knots;
    this.periodic = periodic;
    this.#columns = columns;
  }

  /** The number of free coefficients in a column. */
  get size(): number {
    return this.#columns[0].size;
  }

  /** The least sum of squares, over all the columns. */
  get sumOfSquares(): number {
    return this.#columns.reduce((sum, column) => sum + column.sumOfSquares, 0);
  }

  /** The square of a diagonal entry, which all the columns share. */
  pivot(i: number): number {
    return this.#columns[0].pivot(i);
  }

  /** As `LeastSquares.penalised`. */
  penalised(penalties: Float64Array, weight: number): CubicSystem {
    const columns = this.#columns.map((column) => column.penalised(penalties, weight));
    return new CubicSystem(this.knots, this.periodic, columns);
  }

  /** This system's sum of squares at the solution of another. */
  sumOfSquaresOf(other: CubicSystem): number {
    return this.#columns.reduce(
      (sum, column, k) => sum + column.sumOfSquaresAt(other.#columns[k].solve()),
      0,
    );
  }

  /** The degrees of freedom that this system's equations determine in `whole`, in one column. */
  freedomIn(whole: CubicSystem): number {
    return whole === this ? this.size : whole.#columns[0].leverageOf(this.#columns[0]);
  }

  /** The cubic that fits each column. */
  solve(): BSplineCurve[] {
    return this.#columns.map((column) => {
      const coefficients = column.solve();
      checkSolved(coefficients);
      return new BSplineCurve({ knots: this.knots, coefficients, periodic: this.periodic });
    });
  }
}

/** The system of `samples` on `knots`, which are clamped, or periodic if the samples are. */
export function observe({ x, columns, masses, periodic }: Samples, knots: Float64Array): CubicSystem {
  const lastSpan = knots.length - 5;
  const basis = new Float64Array(4);
  const systems = columns.map((y) => {
    const system = periodic ? new CyclicLeastSquares(lastSpan - 2) : new BandedLeastSquares(lastSpan + 1);
    for (let i = 0, span = 3; i < x.length; i++) {
      while (span < lastSpan && x[i] >= knots[span + 1]) span++;
      cubicBasis(knots, span, x[i], basis);
      system.addFour(span - 3, basis, y[i], masses[i]);
    }
    return system;
  });
  return new CubicSystem(knots, periodic, systems);
}

/** The weighted squared distance at each site from the curves, one for each column. */
export function squaredResiduals({ x, columns, masses }: Samples, curves: BSplineCurve[]): Float64Array {
  const squares = new Float64Array(x.length);
  for (const [k, y] of columns.entries()) {
    const { value } = curves[k].evaluate({ x });
    for (let i = 0; i < x.length; i++) squares[i] += masses[i] * (y[i] - value[i]) ** 2;
  }
  return squares;
}

/** The sum of squares of the original points, in the caller's units. */
export function sumOfSquares(samples: Samples, curves: BSplineCurve[]): number {
  const squares = squaredResiduals(samples, curves);
  let sum = samples.floor;
  for (let i = 0; i < squares.length; i++) sum += squares[i];
  return sum * samples.weightUnit * samples.weightUnit;
}
