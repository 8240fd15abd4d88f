import { allocating } from '../../job.js';
import type { Steps } from '../../steps.js';
import { extendBand } from '../../triangular/extension.js';
import { type ExtensionPlan, type FitLayout, fitLayout } from '../../triangular/layout.js';
import { coefficientCount, nodeRowLength } from '../../triangular/nodes.js';
import type { FittedTriangles } from './triangles.js';

/** The cell rows `[from, to)`, and the slots `[firstSlot, endSlot)` that earlier bands have not fitted. */
export interface Band {
  readonly from: number;
  readonly to: number;
  readonly firstSlot: number;
  readonly endSlot: number;
}

/** The numbers held for one band: 32 MiB. All the fits together can be eight times the spline's size. */
const BAND_LENGTH: number = 2 ** 22;

/** Gathers local fits band by band, and extends each band into the spline's coefficients. */
export class Assembly {
  readonly coefficients: Float64Array;
  /** One for each slot of the layout. */
  readonly outcomes: Uint8Array;
  readonly bands: Band[] = [];
  readonly #plan: ExtensionPlan;
  readonly #layout: FitLayout;
  readonly #fits: Float64Array;

  constructor(plan: ExtensionPlan, bandLength: number = BAND_LENGTH) {
    this.#plan = plan;
    this.#layout = fitLayout(plan);
    const { border, rows, fitsPerRow, rowLength } = this.#layout;
    const [nx, ny] = plan.cells;
    const height = Math.min(ny, Math.ceil(bandLength / rowLength));
    for (let from = 0, firstSlot = 0; from < ny; from += height) {
      const to = Math.min(ny, from + height);
      const endSlot = (to + 2 * border) * fitsPerRow;
      this.bands.push({ from, to, firstSlot, endSlot });
      firstSlot = endSlot;
    }
    const length = coefficientCount(plan.cells, plan.smoothness);
    this.coefficients = allocating(`${nx} × ${ny} cells`, () => new Float64Array(length));
    this.outcomes = new Uint8Array(rows * fitsPerRow);
    this.#fits = new Float64Array((height + 2 * border) * rowLength);
  }

  /** Takes the triangles of the current band that start at `slot`. */
  store(band: Band, slot: number, { fits, outcomes }: FittedTriangles): void {
    const { fitsPerRow, fitLength } = this.#layout;
    this.#fits.set(fits, (slot - band.from * fitsPerRow) * fitLength);
    this.outcomes.set(outcomes, slot);
  }

  /** Extends a band whose triangles are all stored, and keeps the rows that the next band shares. */
  *extend({ from, to }: Band): Steps<void> {
    const plan = this.#plan;
    const { rowLength } = this.#layout;
    const nodesPerRow = nodeRowLength(plan.cells, plan.smoothness);
    for (let row = from; row < to; row++) {
      const fits = this.#fits.subarray((row - from) * rowLength);
      extendBand(plan, fits, row, row + 1, this.coefficients.subarray(row * nodesPerRow));
      if (row % 8 === 0) yield { stage: 'extend', fraction: (row - from) / (to - from) };
    }
    this.#fits.copyWithin(0, (to - from) * rowLength);
  }
}
