import type { Domain, Engine, Interval, JobOptions, ScatteredFit, TriangularSpline } from 'webgpu-splines';
import { clamp, lengthOf, roundStep } from '../shared/numbers.js';
import type { Dataset } from './data/dataset.js';

/** A fit, with what the views need to draw it. */
export interface Scene extends ScatteredFit {
  readonly dataset: Dataset;
  /** The longer side of the domain. */
  readonly size: number;
  /** The heights at the ends of the colour scale. */
  readonly heights: Interval;
  readonly contourStep: number;
  /** The surface's height at each point of the dataset's sample. */
  readonly fitted: Float64Array;
  /** The residual at the ends of its colour scale. */
  readonly residualLimit: number;
  /** An exaggeration at which the relief shows well. */
  readonly exaggeration: number;
}

/** The share of the points at each end of the heights that may be outliers. */
const OUTLIERS: number = 0.002;
/** Sorting more heights would hold up the page. */
const MOST_SORTED: number = 20_000;
const CONTOURS: number = 24;
/** Heights look well when they span this share of the longer side. */
const RELIEF: Interval = [0.08, 0.3];
/** The share for heights that span more, which are likely in other units than x and y. */
const TAMED_RELIEF: number = 0.15;

export async function buildScene(
  engine: Engine,
  dataset: Dataset,
  fit: ScatteredFit,
  job: JobOptions,
): Promise<Scene> {
  const { x, y, z } = dataset.sample;
  const { value: fitted } = await engine.evaluate(fit.spline, { x, y }, job);
  const size = longerSide(fit.spline.domain);
  const heights = usualRange(z, size);
  const relief = lengthOf(heights) / size;
  const shownRelief = relief > RELIEF[1] ? TAMED_RELIEF : Math.max(relief, RELIEF[0]);
  return {
    ...fit,
    dataset,
    size,
    heights,
    contourStep: roundStep(lengthOf(heights) / CONTOURS),
    fitted,
    residualLimit: roundStep(2 * fit.report.residuals.rms || lengthOf(heights)),
    exaggeration: Number((shownRelief / relief).toPrecision(2)),
  };
}

export function longerSide({ x, y }: Domain): number {
  return Math.max(lengthOf(x), lengthOf(y));
}

/** Cuts a rectangle into nearly square parts, `count` of them along its longer side. */
export function divide(domain: Domain, count: number): [number, number] {
  const parts = (side: Interval): number =>
    Math.max(1, Math.round((count * lengthOf(side)) / longerSide(domain)));
  return [parts(domain.x), parts(domain.y)];
}

/** Enough samples along the longer side to show the detail within the cells, up to `most`. */
export function samplesAcross(spline: TriangularSpline, most: number): number {
  return clamp(4 * Math.max(...spline.cells), 256, most);
}

/** The range of the heights without outliers. Level ground gets a range around it. */
function usualRange(z: Float64Array, size: number): Interval {
  const stride = Math.ceil(z.length / MOST_SORTED);
  const sorted = new Float64Array(Math.floor(z.length / stride)).map((_, i) => z[i * stride]).sort();
  const skipped = Math.floor(OUTLIERS * sorted.length);
  const [low, high] = [sorted[skipped], sorted[sorted.length - 1 - skipped]];
  return low < high ? [low, high] : [low - (RELIEF[0] * size) / 2, high + (RELIEF[0] * size) / 2];
}
