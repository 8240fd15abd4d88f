import { forEachBlock, type QueryColumn } from '../curve/batch.js';
import type { Screened } from '../curve/evaluation.js';
import type { Pieces } from '../curve/pieces.js';
import { horner, PowerTables, powerForm } from '../curve/power-form.js';
import { BLOCK } from '../vector-unit.js';

/** The numbers that define a path. */
export interface PathParts {
  readonly knots: Float64Array;
  readonly controlPoints: Float64Array;
  readonly weights: Float64Array | undefined;
  readonly dimension: number;
  readonly degree: number;
}

/**
 * A path as polynomials: on each piece it is `origin + numerators / denominator`. Measuring from a point of the
 * path keeps map coordinates from cancelling in the quotient rule.
 */
export class PathForm {
  readonly pieces: Pieces;
  readonly order: number;
  readonly origin: readonly number[];
  /** The farthest that a control point lies from the origin, along any axis. */
  readonly reach: number;
  readonly numerators: readonly PowerTables[];
  /** A path without weights has none. */
  readonly denominator: PowerTables | undefined;

  constructor({ knots, controlPoints, weights, dimension, degree }: PathParts, pieces: Pieces) {
    const tables = (coefficient: (i: number) => number): PowerTables =>
      new PowerTables(pieces, degree + 1, () => {
        const coefficients = new Float64Array(controlPoints.length / dimension).map((_, i) => coefficient(i));
        return powerForm(knots, coefficients, pieces);
      });
    const origin = [...controlPoints.subarray(0, dimension)];
    const heaviest = weights?.reduce((a, b) => Math.max(a, b)) ?? 1;
    const weightOf = (i: number): number => (weights ? weights[i] / heaviest : 1);
    this.pieces = pieces;
    this.order = degree + 1;
    this.origin = origin;
    this.reach = controlPoints.reduce(
      (far, value, k) => Math.max(far, Math.abs(value - origin[k % dimension])),
      0,
    );
    this.numerators = origin.map((start, axis) =>
      tables((i) => weightOf(i) * (controlPoints[dimension * i + axis] - start)),
    );
    this.denominator = weights && tables(weightOf);
  }

  /** Fills `fields`, in the order of `pathFields`. Returns how many queries lay outside the domain. */
  evaluate(t: QueryColumn, fields: readonly Float64Array[]): Omit<Screened, 'x'> {
    const { origin, numerators, denominator } = this;
    const orders = [0, 1, 2].slice(0, fields.length / origin.length);
    const tables = [...numerators, denominator ?? []]
      .flat()
      .flatMap((powers) => orders.map((k) => powers.get(k)));
    const weights = denominator ? orders.map(() => new Float64Array(Math.min(t.values.length, BLOCK))) : [];
    return forEachBlock(this.pieces, tables, t, (sum, from, to) => {
      if (denominator) for (const k of orders) sum(denominator.get(k), weights[k].subarray(0, to - from), 0);
      for (let axis = 0; axis < origin.length; axis++) {
        const jet = orders.map((k) => fields[k * origin.length + axis].subarray(from, to));
        for (const k of orders)
          sum(numerators[axis].get(k), jet[k], k === 0 && !denominator ? origin[axis] : 0);
        if (denominator) divide(jet, weights, origin[axis]);
      }
    });
  }

  /** The speed by the offset `u` in a piece. */
  speed(piece: number, u: number): number {
    const { order, numerators, denominator } = this;
    const start = order * piece;
    const weight = denominator ? horner(denominator.get(0), start, order, u) : 1;
    const growth = denominator ? hornerSlope(denominator.get(0), start, order, u) / weight : 0;
    let squares = 0;
    for (const numerator of numerators) {
      const powers = numerator.get(0);
      const slope =
        hornerSlope(powers, start, order, u) - (growth && growth * horner(powers, start, order, u));
      // In units of the reach, no square overflows.
      squares += (slope / this.reach) ** 2;
    }
    return this.reach && (this.reach * Math.sqrt(squares)) / weight;
  }
}

function hornerSlope(powers: Float64Array, start: number, order: number, u: number): number {
  let slope = 0;
  for (let j = order - 1; j > 0; j--) slope = slope * u + j * powers[start + j];
  return slope;
}

/** Turns a numerator and its derivatives into those of `base` plus the quotient, by Leibniz's rule. */
function divide(
  [value, first, second]: Float64Array[],
  [weight, slope, bend]: Float64Array[],
  base: number,
): void {
  for (let i = 0; i < value.length; i++) {
    const quotient = value[i] / weight[i];
    value[i] = base + quotient;
    if (first) first[i] = (first[i] - slope[i] * quotient) / weight[i];
    if (second) second[i] = (second[i] - 2 * slope[i] * first[i] - bend[i] * quotient) / weight[i];
  }
}
