// A grid is evaluated separably. For each output row, the few coefficient rows under it collapse to one
// curve in x, and each node then takes `order` terms of that curve in place of `order²` of the surface.

import type { Positions } from './at-points.js';
import { type AxisBasis, dot, FIELD_ORDERS, type TensorProduct } from './axis-basis.js';

/** The B-splines at each coordinate of an axis: the number of the first, and their weights by derivative. */
interface Samples {
  readonly firsts: Int32Array;
  readonly weights: Float64Array[];
}

/** Fills the value and derivative `fields` at the nodes of a grid, x fastest. */
export function evaluateOnGrid(
  spline: TensorProduct,
  { x, y }: Positions,
  derivatives: number,
  fields: Float64Array[],
): void {
  const across = sampleAxis(spline.x, x, derivatives);
  const along = sampleAxis(spline.y, y, derivatives);
  const { columns, starts } = usedColumns(spline.x, across.firsts);
  const curves = along.weights.map(() => new Float64Array(columns.length));
  const sampleCurve = spline.x.order === 4 ? sampleCubic : sampleAnyDegree;

  for (let j = 0; j < y.length; j++) {
    for (const [derivative, curve] of curves.entries()) {
      curve.fill(0);
      for (let k = 0; k < spline.y.order; k++) {
        const weight = along.weights[derivative][j * spline.y.order + k];
        addRow(curve, weight, spline.coefficients, (along.firsts[j] + k) * spline.x.count, columns);
      }
    }
    for (const [index, field] of fields.entries()) {
      const [inX, inY] = FIELD_ORDERS[index];
      sampleCurve(curves[inY], starts, across.weights[inX], field, j * x.length);
    }
  }
}

function sampleAxis(basis: AxisBasis, coordinates: Float64Array, derivatives: number): Samples {
  const firsts = new Int32Array(coordinates.length);
  const weights = Array.from(
    { length: derivatives + 1 },
    () => new Float64Array(firsts.length * basis.order),
  );
  for (let i = 0; i < coordinates.length; i++) {
    const piece = basis.pieces.locate(coordinates[i]);
    firsts[i] = basis.first(piece);
    for (let derivative = 0; derivative <= derivatives; derivative++) {
      basis.weigh(derivative, piece, coordinates[i], weights[derivative], i * basis.order);
    }
  }
  return { firsts, weights };
}

/** The coefficient columns that some node needs, and where each node's columns start in that list. */
function usedColumns(basis: AxisBasis, firsts: Int32Array): { columns: Int32Array; starts: Int32Array } {
  const used = new Uint8Array(basis.count);
  for (const first of firsts) used.fill(1, first, first + basis.order);
  const columns: number[] = [];
  const places = new Int32Array(basis.count);
  for (let column = 0; column < basis.count; column++)
    if (used[column]) places[column] = columns.push(column) - 1;
  return { columns: new Int32Array(columns), starts: firsts.map((first) => places[first]) };
}

function addRow(
  curve: Float64Array,
  weight: number,
  coefficients: Float64Array,
  rowStart: number,
  columns: Int32Array,
): void {
  for (let i = 0; i < curve.length; i++) curve[i] += weight * coefficients[rowStart + columns[i]];
}

function sampleAnyDegree(
  curve: Float64Array,
  starts: Int32Array,
  weights: Float64Array,
  out: Float64Array,
  at: number,
): void {
  const order = weights.length / starts.length;
  for (let i = 0; i < starts.length; i++) out[at + i] = dot(curve, starts[i], weights, i * order, order);
}

function sampleCubic(
  curve: Float64Array,
  starts: Int32Array,
  weights: Float64Array,
  out: Float64Array,
  at: number,
): void {
  for (let i = 0, w = 0; i < starts.length; i++, w += 4) {
    const c = starts[i];
    out[at + i] =
      curve[c] * weights[w] +
      curve[c + 1] * weights[w + 1] +
      curve[c + 2] * weights[w + 2] +
      curve[c + 3] * weights[w + 3];
  }
}
