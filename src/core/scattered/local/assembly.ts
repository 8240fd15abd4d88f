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

/** Gathers local fits band by band, for extension on either backend. */
export class Assembly {
  /** The layout's rows from the current band's first. */
  readonly fits: Float64Array;
  /** One for each slot of the layout. */
  readonly outcomes: Uint8Array;
  readonly #plan: ExtensionPlan;
  readonly #layout: FitLayout;
  readonly #height: number;

  /** A band holds at most `bandLength` numbers, or else one row of cells. */
  constructor(plan: ExtensionPlan, bandLength: number = BAND_LENGTH) {
    this.#plan = plan;
    this.#layout = fitLayout(plan);
    const { border, rows, fitsPerRow, rowLength } = this.#layout;
    const room = Math.floor(Math.min(bandLength, BAND_LENGTH) / rowLength) - 2 * border;
    this.#height = Math.max(1, Math.min(plan.cells[1], room));
    this.fits = new Float64Array((this.#height + 2 * border) * rowLength);
    this.outcomes = new Uint8Array(rows * fitsPerRow);
  }

  /** The bands from the bottom up. Each starts with the rows that it shares with the last already in place. */
  *bands(): Generator<Band> {
    const { border, fitsPerRow, rowLength } = this.#layout;
    const ny = this.#plan.cells[1];
    for (let from = 0, firstSlot = 0; from < ny; from += this.#height) {
      const to = Math.min(ny, from + this.#height);
      const endSlot = (to + 2 * border) * fitsPerRow;
      yield { from, to, firstSlot, endSlot };
      this.fits.copyWithin(0, (to - from) * rowLength);
      firstSlot = endSlot;
    }
  }

  /** Takes the triangles of the current band that start at `slot`. */
  store(band: Band, slot: number, { fits, outcomes }: FittedTriangles): void {
    const { fitsPerRow, fitLength } = this.#layout;
    this.fits.set(fits, (slot - band.from * fitsPerRow) * fitLength);
    this.outcomes.set(outcomes, slot);
  }

  /** Extends a band whose triangles are all stored, into the whole spline's `coefficients`. */
  *extend({ from, to }: Band, coefficients: Float64Array): Steps<void> {
    const plan = this.#plan;
    const nodesPerRow = nodeRowLength(plan.cells, plan.smoothness);
    for (let row = from; row < to; row++) {
      const fits = this.fits.subarray((row - from) * this.#layout.rowLength);
      extendBand(plan, fits, row, row + 1, coefficients.subarray(row * nodesPerRow));
      yield { stage: 'extend', fraction: (row - from) / (to - from) };
    }
  }
}

export function allocateCoefficients({ cells, smoothness }: ExtensionPlan): Float64Array {
  return allocating(
    `${cells.join(' × ')} cells`,
    () => new Float64Array(coefficientCount(cells, smoothness)),
  );
}
