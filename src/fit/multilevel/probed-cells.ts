import type { Interval } from '../../core/options.js';
import type { Frame } from '../../core/scattered/frame.js';
import { cellOf, placementOf } from '../../core/scattered/multilevel/levels.js';
import { ownBlock, type TilePlace } from '../../core/scattered/multilevel/tiling.js';
import type { PointColumns } from '../../core/scattered/points.js';
import type { Residuals } from '../../core/scattered/report.js';
import { evenSample, measureResiduals } from '../../core/scattered/residuals.js';
import type { Steps } from '../../core/steps.js';
import { CellSet } from '../../core/tiled/cell-set.js';
import { copyNodes, type Patch } from '../../core/tiled/patch.js';
import { clampNodes } from '../../core/triangular/limits.js';
import { coefficientCount } from '../../core/triangular/nodes.js';
import { TriangularSpline } from '../../core/triangular/spline.js';

/** The most probes, so that a cell and a gap for each make a spline. */
const MOST_PROBES: number = 2 ** 15 - 1;

/** Copies the cell of each probe into a strip as its tile passes, so that no tile is read back for the report. */
export class ProbedCells {
  /** The probes, at their positions in the strip. */
  readonly #probes: PointColumns;
  /** The column and the row of each probe's cell. */
  readonly #cells: Int32Array;
  readonly #tiles: CellSet = new CellSet();
  readonly #probesOfTile: number[][] = [];
  readonly #strip: Float64Array;

  constructor(frame: Frame, side: number, all: PointColumns) {
    const { x, y, z } = evenSample(all, MOST_PROBES);
    const { left, bottom, perX, perY } = placementOf(frame);
    this.#probes = {
      x: x.map((value) => (value - left) * perX),
      y: y.map((value) => (value - bottom) * perY),
      z,
    };
    this.#cells = new Int32Array(2 * z.length);
    this.#strip = new Float64Array(coefficientCount([2 * z.length + 1, 1], 1));
    for (let k = 0; k < z.length; k++) {
      const i = cellOf(this.#probes.x[k], frame.cells[0]);
      const j = cellOf(this.#probes.y[k], frame.cells[1]);
      const tile = this.#tiles.add(Math.floor(i / side), Math.floor(j / side));
      this.#probesOfTile[tile] ??= [];
      this.#probesOfTile[tile].push(k);
      this.#cells[2 * k] = i;
      this.#cells[2 * k + 1] = j;
      this.#probes.x[k] = 2 * k + Math.max(this.#probes.x[k] - i, 0);
      this.#probes.y[k] -= j;
    }
  }

  visit(place: TilePlace, patch: Patch): void {
    const { left, bottom, right } = ownBlock(place);
    for (const k of this.#probesOfTile[this.#tiles.indexOf(place.column, place.row)] ?? []) {
      for (let up = 0; up < 2; up++) {
        const node = (this.#cells[2 * k + 1] - bottom + up) * (right - left + 1) + this.#cells[2 * k] - left;
        copyNodes(patch, 1, 5 * node, 10, this.#strip, 10 * k + (up * this.#strip.length) / 2);
      }
    }
  }

  *residuals(limits?: Interval): Steps<Residuals> {
    const length = 2 * this.#probes.z.length + 1;
    const frame = { domain: { x: [0, length], y: [0, 1] }, cells: [length, 1] } as const;
    if (limits) yield* clampNodes(this.#strip, frame.cells, limits);
    return measureResiduals(
      TriangularSpline.adopt({ ...frame, smoothness: 1, coefficients: this.#strip }),
      this.#probes,
    );
  }
}
