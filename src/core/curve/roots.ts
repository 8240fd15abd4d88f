// Where a spline takes a value. Between its breaks and its turning points a spline is monotone, so each such
// stretch holds a root just if its ends differ in sign, and bisection cannot miss it.

import type { BSplineForm } from './calculus.js';
import { deBoor } from './de-boor.js';
import type { Pieces } from './pieces.js';
import { horner } from './power-form.js';

/** A value counts as the level if it misses by this share of the terms that were summed for it. */
const ROUNDING: number = 16 * Number.EPSILON;

/** Enough to reach the last bit, but for a root far nearer to zero than its piece is wide. */
const HALVINGS: number = 80;

/** Every x where the spline equals `level`, ascending. A stretch that lies on the level gives its two ends. */
export function findRoots(form: BSplineForm, pieces: Pieces, powers: Float64Array, level: number): number[] {
  const { knots, coefficients } = form;
  const { breaks, spans, scales, count } = pieces;
  const order = knots.length - coefficients.length;
  const local = new Float64Array(order);
  const sum = (piece: number, x: number, term: (coefficient: number) => number): number => {
    for (let j = 0; j < order; j++) local[j] = term(coefficients[spans[piece] + 1 - order + j]);
    return deBoor(knots, spans[piece], order - 1, local, x);
  };
  const minusLevel = (coefficient: number): number => coefficient - level;
  const sideAt = (piece: number, x: number): number => {
    const excess = sum(piece, x, minusLevel);
    return Math.abs(excess) <= ROUNDING * sum(piece, x, Math.abs) ? 0 : Math.sign(excess);
  };

  const roots: number[] = [];
  let wasLevel = false;
  for (let piece = 0; piece < count; piece++) {
    if (staysClear(coefficients, spans[piece] + 1 - order, order, level)) {
      wasLevel = false;
      continue;
    }
    const [start, end] = [breaks[piece], breaks[piece + 1]];
    const turns = turningPoints(powers.subarray(order * piece, order * (piece + 1)));
    const stops = [start, ...turns.map((u) => Math.min(start + (u + 1) / scales[piece], end)), end];
    // Where the spline is continuous, one piece speaks for both, so that no root falls between them.
    const joins = piece + 1 < count && spans[piece + 1] - spans[piece] < order;
    const sides = stops.map((x) => sideAt(joins && x === end ? piece + 1 : piece, x));
    const isLevel = sides.every((side) => side === 0);
    if (isLevel && wasLevel) roots.pop();
    else if (sides[0] === 0 && roots.at(-1) !== start) roots.push(start);
    wasLevel = isLevel;
    for (let k = 1; k < stops.length; k++) {
      if (sides[k - 1] * sides[k] < 0) {
        roots.push(bisect((x) => sides[k] * sum(piece, x, minusLevel), stops[k - 1], stops[k]));
      } else if (sides[k] === 0) {
        // Neighbouring stops on the level are one multiple root, which is put on a break if they reach one.
        const reachesEnd = sides.slice(k).every((side) => side === 0);
        if (reachesEnd ? k === stops.length - 1 : sides[k - 1] !== 0) roots.push(stops[k]);
      }
    }
  }
  return roots;
}

/** Whether the `order` coefficients from `first` lie well to one side of `level`, as their piece then does. */
function staysClear(coefficients: Float64Array, first: number, order: number, level: number): boolean {
  let sides = 0;
  for (let j = first; j < first + order; j++) {
    const excess = coefficients[j] - level;
    if (Math.abs(excess) > ROUNDING * Math.abs(coefficients[j])) sides += Math.sign(excess);
  }
  return Math.abs(sides) === order;
}

/** Where the slope of a polynomial changes sign between -1 and 1, ascending. */
function turningPoints(powers: Float64Array): number[] {
  if (powers.length < 3) return [];
  const slope = powers.subarray(1).map((power, j) => (j + 1) * power);
  const at = (u: number): number => horner(slope, 0, slope.length, u);
  const stops = [-1, ...turningPoints(slope), 1];
  return stops.slice(1).flatMap((end, k) => {
    const side = Math.sign(at(end));
    return side * at(stops[k]) < 0 ? [bisect((u) => side * at(u), stops[k], end)] : [];
  });
}

/** The zero of a function that is negative at `from` and positive at `to`. */
function bisect(rising: (x: number) => number, from: number, to: number): number {
  let low = from;
  let high = to;
  for (let step = 0; step < HALVINGS; step++) {
    const middle = low + (high - low) / 2;
    const value = rising(middle);
    if (value === 0 || middle === low || middle === high) return middle;
    if (value < 0) low = middle;
    else high = middle;
  }
  return low;
}
