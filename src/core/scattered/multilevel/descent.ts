import { blend, correct, widen } from '../../../generated/multilevel.js';
import { type Band, bandsOf } from '../../bands.js';
import type { Steps } from '../../steps.js';
import { extendBand } from '../../triangular/extension.js';
import type { ExtensionPlan } from '../../triangular/layout.js';
import type { Smoothness } from '../../triangular/mesh.js';
import type { Cells } from '../frame.js';
import { CUBIC, levelCells, rowsNeeded, SUMS, sideOf } from './levels.js';
import { emptyRow, type MomentLevel, type MomentRow, PADDING } from './moments.js';
import { coarserSmoothing, type Ridge, ridgeFor, type Totals } from './rules.js';
import { cubicsOfPlane } from './trend.js';

/** Everything about a descent but the moments. */
export interface DescentPlan {
  readonly extension: ExtensionPlan;
  readonly smoothing: number;
  readonly totals: Totals;
  /** The height that all others are measured from. */
  readonly reference: number;
}

/** The ridge of each level, finest first. */
export function ridgesOf({ extension, smoothing, totals }: DescentPlan): Ridge[] {
  return levelCells(extension.cells).map((_, level) => {
    const ridge = ridgeFor(smoothing, totals, extension.cells, level);
    smoothing = coarserSmoothing(smoothing);
    return ridge;
  });
}

/** Bands repeat a few rows of each level, so they are as tall as memory, an abort and even shares allow. */
export function descentBands([nx, ny]: Cells, smoothness: Smoothness, workers: number): Band[] {
  const affordable = (smoothness === 1 ? 2 ** 17 : 2 ** 14) / nx;
  return bandsOf(
    ny,
    Math.max(Math.min(affordable, Math.ceil(ny / (workers > 1 ? 2 * workers : 1))), 32 / smoothness ** 2),
  );
}

/** The rows of cubics that each level needs for a band of the spline. */
export function rowsOfBand({ cells, smoothness: border }: ExtensionPlan, { from, to }: Band): Band[] {
  return rowsNeeded(levelCells(cells).length, { from: from - border, to: to + border });
}

/** Eases a cubic that has left the range of the heights towards a constant near it. */
export function bound(cubics: Float64Array, at: number, { lowest, highest, margin }: Ridge): void {
  const height = cubics[at];
  if (height >= lowest && height <= highest) return;
  const limit = height < lowest ? lowest : highest;
  const kept = 1 / Math.sqrt(1 + ((height - limit) / margin) ** 2);
  cubics[at] = limit + kept * (height - limit);
  // The slope of the easing curve.
  for (let k = 1; k < CUBIC; k++) cubics[at + k] *= kept * kept * kept;
}

/** Fits bands of the spline, each on its own from the top of the pyramid. */
export class Descent {
  readonly #plan: DescentPlan;
  readonly #ridges: Ridge[];
  readonly #empty: MomentRow;
  /** A row of parents, blended along y. */
  readonly #blended: Float64Array;
  /** Three columns of a window, widened along y, and then the whole window. */
  readonly #window: Float64Array = new Float64Array(5 * SUMS);
  /** The cubics of the even and the odd levels. */
  readonly #cubics: Float64Array[] = [new Float64Array(0), new Float64Array(0)];

  constructor(plan: DescentPlan) {
    const width = plan.extension.cells[0];
    this.#plan = plan;
    this.#ridges = ridgesOf(plan);
    this.#empty = emptyRow(width);
    this.#blended = new Float64Array((width + 2 * PADDING) * CUBIC);
  }

  /** The spline's nodes for the cell rows `band`. Each level must have the rows that their windows read. */
  *fit(pyramid: readonly MomentLevel[], band: Band, out?: Float64Array): Steps<Float64Array> {
    const { extension, totals } = this.#plan;
    const widths = [...levelCells(extension.cells).map(([nx]) => nx), 1];
    const rowLengths = widths.map((width) => (width + 2 * extension.smoothness) * CUBIC);
    const rows = rowsOfBand(extension, band);
    const cubicsOf = (level: number): Float64Array =>
      this.#room(level & 1, (rows[level].to - rows[level].from) * rowLengths[level]);

    let parents = cubicsOf(pyramid.length);
    parents.set(cubicsOfPlane(totals.trend, extension.cells, rows[pyramid.length], extension.smoothness));
    for (let level = pyramid.length - 1; level >= 0; level--) {
      const cubics = cubicsOf(level);
      const { from, to } = rows[level];
      for (let j = from; j < to; j++) {
        this.#blendRows(
          parents,
          (j >> 1) - rows[level + 1].from,
          sideOf(j),
          rowLengths[level + 1],
          this.#ridges[level],
        );
        this.#fitRow(cubics, (j - from) * rowLengths[level], pyramid[level], j, widths[level], level);
        if (j % 8 === 0) yield { stage: 'descend', fraction: level > 0 ? 0 : (j - from) / (to - from) };
      }
      parents = cubics;
    }
    return extendBand(extension, parents, band.from, band.to, out);
  }

  #room(which: number, length: number): Float64Array {
    if (this.#cubics[which].length < length) this.#cubics[which] = new Float64Array(length);
    return this.#cubics[which].subarray(0, length);
  }

  #blendRows(parents: Float64Array, near: number, side: number, rowLength: number, ridge: Ridge): void {
    for (let at = 0, from = near * rowLength; at < rowLength; at += CUBIC, from += CUBIC) {
      blend(this.#blended, at, parents, from, parents, from + side * rowLength, side, ridge.productRule);
    }
  }

  #fitRow(
    cubics: Float64Array,
    at: number,
    moments: MomentLevel,
    j: number,
    width: number,
    level: number,
  ): void {
    const [blended, window, ridge] = [this.#blended, this.#window, this.#ridges[level]];
    const border = this.#plan.extension.smoothness;
    const [below, centre, above] = [j - 1, j, j + 1].map((row) => (row >= 0 && moments[row]) || this.#empty);
    // Outside the domain, even a plane leaves the range of its data.
    const boundedColumns = level === 0 && j >= 0 && j < this.#plan.extension.cells[1] ? width : 0;
    const rise = level === 0 ? this.#plan.reference : 0;
    // The window slides through three places. A column without points reads the zeros at 0 instead.
    let left = 0;
    let middle = 0;
    for (let i = -border, place = SUMS; i < width + border; i++, at += CUBIC) {
      const next = i + 1 + PADDING;
      let right = 0;
      if ((below.starts[next] | centre.starts[next] | above.starts[next]) !== 0) {
        right = place = (place % (3 * SUMS)) + SUMS;
        // biome-ignore format: one array a group
        widen(window, right, below.sums, below.starts[next], centre.sums, centre.starts[next], above.sums, above.starts[next]);
      }
      const near = ((i >> 1) + border) * CUBIC;
      blend(cubics, at, blended, near, blended, near + sideOf(i) * CUBIC, sideOf(i), ridge.productRule);
      const inVoid = (left | middle | right) === 0;
      if (!inVoid) {
        widen(window, 4 * SUMS, window, left, window, middle, window, right);
        correct(cubics, at, cubics, at, window, 4 * SUMS, ridge);
      }
      if (inVoid || (i >= 0 && i < boundedColumns)) bound(cubics, at, ridge);
      cubics[at] += rise;
      left = middle;
      middle = right;
    }
  }
}
