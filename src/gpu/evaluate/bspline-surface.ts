import type { AxisBasis } from '../../core/grid/axis-basis.js';
import type { BSplineSurface } from '../../core/grid/bspline-surface.js';
import { gridAnyDegreeWgsl, gridBicubicWgsl, gridTensorProductWgsl } from '../../generated/shaders.js';
import type { GpuScope } from '../scope.js';
import type { Evaluator, Tile } from './evaluator.js';
import { perSpline, type Units, unitsOf } from './tiling.js';

/** The reciprocal of the shader's FIXED_POINT_STEP. It leaves room in an i32 for differences. */
const FIXED_POINT_ONE: number = 2 ** 29;

/** How a device evaluates a `BSplineSurface`. */
export const bSplineSurfaceEvaluator: (surface: BSplineSurface) => Evaluator = /* @__PURE__ */ perSpline(
  (surface) => {
    const { x, y } = surface.product;
    const { offset, scale } = unitsOf(surface.coefficients);
    const units = { offset, scale: scale || 1 };
    const oneBlock = blocksOf(x) * blocksOf(y) === 1;
    return {
      label: 'grid/tensor-product',
      code: [gridTensorProductWgsl, oneBlock ? gridBicubicWgsl : gridAnyDegreeWgsl],
      enters: oneBlock,
      constants: { ORDER_X: x.order, ORDER_Y: y.order, BLOCKS_X: blocksOf(x), BLOCKS_Y: blocksOf(y) },
      axes: [x.pieces, y.pieces],
      valueOffset: units.offset,
      valueScale: units.scale,
      tiles: (gpu) => tilesOf(gpu, surface, units),
    };
  },
);

function blocksOf({ order }: AxisBasis): number {
  return Math.ceil(order / 4);
}

/** Bands of pieces along y, each with the rows of coefficients that its blocks read. */
function tilesOf(gpu: GpuScope, surface: BSplineSurface, units: Units): Tile[] {
  const { x, y } = surface.product;
  // Padded blocks read past the end of a row, and so past the last row.
  const overrun = 4 * blocksOf(x) - x.order;
  const lengthOf = (from: number, to: number): number =>
    (y.first(to - 1) + 4 * blocksOf(y) - y.first(from)) * x.count + overrun;

  const bind = (from: number, to: number): ReturnType<Tile['bind']> => ({
    buffers: {
      coefficients: gpu.resident(surface, `coefficients ${from} to ${to}`, () =>
        toFixedPoint(surface.coefficients.subarray(y.first(from) * x.count), lengthOf(from, to), units),
      ),
      bases: gpu.resident(surface, 'bases', () => packBases([x, y])),
      firsts: gpu.resident(surface, 'firsts', () =>
        Uint32Array.from(
          [x, y].flatMap((axis) => Array.from(axis.pieces.spans, (_, piece) => axis.first(piece))),
        ),
      ),
    },
    params: { rowLength: x.count, firstRow: y.first(from), firstsY: x.pieces.count, basesY: vectorsOf(x) },
  });

  const cuts = [0];
  for (let piece = 1; piece < y.pieces.count; piece++) {
    if (4 * lengthOf(cuts[cuts.length - 1], piece + 1) > gpu.limits.bindingBytes) cuts.push(piece);
  }
  return cuts.map((from, i) => {
    const to = cuts[i + 1] ?? y.pieces.count;
    return { from, to, bind: () => bind(from, to) };
  });
}

function toFixedPoint(values: Float64Array, length: number, { offset, scale }: Units): Int32Array {
  const fixed = new Int32Array(length);
  const count = Math.min(length, values.length);
  for (let i = 0; i < count; i++) fixed[i] = Math.round(((values[i] - offset) / scale) * FIXED_POINT_ONE);
  return fixed;
}

function vectorsOf(axis: AxisBasis): number {
  return axis.pieces.count * blocksOf(axis) * axis.order;
}

/** The core's tables, transposed so that one vector holds the same power of four B-splines. */
function packBases(axes: readonly AxisBasis[]): Float32Array {
  const packed = new Float32Array(4 * axes.reduce((sum, axis) => sum + vectorsOf(axis), 0));
  let start = 0;
  for (const axis of axes) {
    const { order } = axis;
    const powers = axis.powers.get(0);
    for (let piece = 0, from = 0; piece < axis.pieces.count; piece++, start += blocksOf(axis) * order) {
      for (let j = 0; j < order; j++) {
        for (let k = 0; k < order; k++) packed[4 * (start + (j >> 2) * order + k) + (j & 3)] = powers[from++];
      }
    }
  }
  return packed;
}
