import type { Eventual } from '../core/flow.js';
import type { Cells, Domain } from '../core/scattered/frame.js';
import { type Block, cellsOf } from '../core/tiled/block.js';
import type { TriangularSpline } from '../core/triangular/spline.js';
import { between, breaksOf } from './cells/cells.js';
import { type HeightSpline, keptCells } from './height-field.js';
import type { KeptCells } from './kept-cells.js';

/** A block of a layer's cells, as a spline in memory. */
export interface Window extends Block {
  readonly spline: HeightSpline;
  /** Absent if `maxDistance` masks nothing. */
  readonly kept: KeptCells | undefined;
}

/** A spline in memory, or one level of a tiled one, to be read window by window. */
export interface Layer {
  readonly cells: Cells;
  /** The layer with cells twice as wide, if there is one. */
  readonly coarser: Layer | undefined;
  /** The x (axis 0) or y (axis 1) at a position that is counted in cells. */
  coordinate(axis: number, position: number): number;
  /** The column or row that holds a coordinate, or else the nearest. */
  cellOf(axis: number, coordinate: number): number;
  /** Where no data lies under a block: the same surface over it in a few wider cells, if that is to be had. */
  standIn?(block: Block): Promise<TriangularSpline> | undefined;
  /** A window that holds the block, as far as the layer does. */
  window(block: Block, maxDistance?: number): Eventual<Window>;
}

export function denseLayer(spline: HeightSpline): Layer {
  const breaks = breaksOf(spline);
  const cells = [breaks[0].length - 1, breaks[1].length - 1] as const;
  const whole = { left: 0, bottom: 0, right: cells[0], top: cells[1], spline };
  return {
    cells,
    coarser: undefined,
    coordinate(axis: number, position: number): number {
      const cell = Math.min(Math.floor(position), cells[axis] - 1);
      return between(breaks[axis], cell, position - cell);
    },
    cellOf: (axis, coordinate) =>
      Math.max(
        breaks[axis].findLastIndex((at, cell) => at <= coordinate && cell < cells[axis]),
        0,
      ),
    window: (_, maxDistance) => ({ ...whole, kept: keptCells(spline, maxDistance) }),
  };
}

/** The cells that a rectangle touches. */
export function blockOver(layer: Layer, { x, y }: Domain): Block {
  const [left, bottom] = [layer.cellOf(0, x[0]), layer.cellOf(1, y[0])];
  return { left, bottom, right: layer.cellOf(0, x[1]) + 1, top: layer.cellOf(1, y[1]) + 1 };
}

/** The rectangle that a block covers. */
export function boxOf(layer: Layer, { left, bottom, right, top }: Block): Domain {
  return {
    x: [layer.coordinate(0, left), layer.coordinate(0, right)],
    y: [layer.coordinate(1, bottom), layer.coordinate(1, top)],
  };
}

/** The halves of a block, cut across its longer side at a multiple of a large power of two, where tiles end. */
export function halvesOf(block: Block): [Block, Block] {
  const [columns, rows] = cellsOf(block);
  const [start, end] = columns >= rows ? (['left', 'right'] as const) : (['bottom', 'top'] as const);
  const step = 2 ** Math.floor(Math.log2(Math.max(columns, rows) / 2));
  const cut = step * Math.round((block[start] + block[end]) / 2 / step);
  return [
    { ...block, [end]: cut },
    { ...block, [start]: cut },
  ];
}
