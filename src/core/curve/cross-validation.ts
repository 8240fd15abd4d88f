// Generalised cross-validation (Craven and Wahba, 1979) estimates the leave-one-out error of a linear fit
// from its sum of squares and its degrees of freedom. It is minimised over both the knots and the penalty.

import type { BSplineCurve } from './bspline-curve.js';
import { addKnots, polynomialStage, type Stage } from './knot-placement.js';
import type { CubicSystem } from './least-squares.js';
import { PenalisedFits } from './penalty.js';
import type { Samples } from './samples.js';

interface Candidate {
  readonly system: CubicSystem;
  readonly freedom: number;
  readonly score: number;
}

/** Plain GCV sometimes undersmooths badly. Kim and Gu (2004) cure that by counting each freedom 1.4 times. */
const FREEDOM_COST: number = 1.4;

/** Each stage has this share more intervals than the last. */
const GROWTH: number = 0.5;

/** The factor between the values of p that are tried, and the most steps one way. */
const STEP: number = 2.5;
const MAX_STEPS: number = 24;

/** The smoothing spline with at most `maxKnots` knots that is expected to predict new points best. */
export function crossValidate(samples: Samples, maxKnots: number): BSplineCurve[] {
  // Residuals at rounding level count as equal, so that exact data get the fewest knots that fit them.
  let rounding = 0;
  for (const y of samples.columns)
    for (let i = 0; i < y.length; i++) rounding += samples.masses[i] * (64 * Number.EPSILON * y[i]) ** 2;
  // No penalty takes away the freedom of a cubic, or of a constant. Less than that is rounding error.
  const leastFreedom = samples.periodic ? 1 : 4;
  const rate = ({ system: data }: Stage, system: CubicSystem): Candidate => {
    const freedom = data.freedomIn(system);
    const spare = samples.count - FREEDOM_COST * freedom;
    const squares = samples.floor + rounding + data.sumOfSquaresOf(system);
    return { system, freedom, score: spare > 0 && freedom >= leastFreedom ? squares / spare ** 2 : Infinity };
  };

  let stage = polynomialStage(samples);
  let best = rate(stage, stage.system);
  while (stage.knots.length < maxKnots) {
    const wanted = Math.ceil(GROWTH * (stage.sites.length - 1));
    stage = addKnots(samples, stage, Math.min(wanted, maxKnots - stage.knots.length));
    const fits = new PenalisedFits(stage.system);
    const penalised = descend(fits.typicalBalance(), (p) => rate(stage, fits.at(p)));
    // On very uneven knots the score has plateaus, on which the descent may stop short of plain least squares.
    for (const candidate of [penalised, rate(stage, stage.system)])
      if (candidate.score < best.score) best = candidate;
  }
  return best.system.solve();
}

/** Walks from `start` towards stiffer fits, or else looser ones, for as long as the score improves. */
function descend(start: number, rate: (p: number) => Candidate): Candidate {
  const first = rate(start);
  let best = first;
  for (const factor of [1 / STEP, STEP]) {
    for (let step = 1; step <= MAX_STEPS; step++) {
      const next = rate(start * factor ** step);
      if (next.score >= best.score && best.score < Infinity) break;
      best = next;
      // A fit that uses so little of its knots is as well made on an earlier stage.
      if (best.freedom < best.system.size / 4) break;
    }
    if (best !== first) break;
  }
  return best;
}
