// The control nets that shaders/bezier/patches.wgsl reads. For each patch they are those of the value, du,
// dv, duu, duv and dvv, as far as they are needed, differenced in float64.

import { bernsteinBasis, bernsteinCount, casteljauStep } from '../../core/bezier/bernstein.js';
import type { BezierPatches } from '../../core/bezier/patches.js';
import { FIELD_ORDERS } from '../../core/grid/axis-basis.js';
import { perSpline, unitsOf } from '../evaluate/tiling.js';

/** A true point is `centre + unit * stored`. One unit serves all axes, so that normals keep their direction. */
export interface NetFrame {
  readonly centre: readonly number[];
  readonly unit: number;
}

/** The frame in which the control points lie in [-1, 1]. */
export const frameOf: (patches: BezierPatches) => NetFrame = /* @__PURE__ */ perSpline(
  ({ controlPoints, dimension }) => {
    const axes = Array.from({ length: dimension }, (_, axis) => unitsOf(controlPoints, dimension, axis));
    return {
      centre: axes.map(({ offset }) => offset),
      unit: Math.max(...axes.map(({ scale }) => scale)) || 1,
    };
  },
);

/** The points in the first `netCount` nets of one patch. */
export function netPoints(degree: number, netCount: number): number {
  return FIELD_ORDERS.slice(0, netCount).reduce(
    (sum, [inU, inV]) => sum + bernsteinCount(degree - inU - inV),
    0,
  );
}

/** The first `netCount` nets of the patches `from` to `to`. */
export function packNets(patches: BezierPatches, netCount: number, from: number, to: number): Float32Array {
  const { degree, dimension, controlPoints } = patches;
  const { centre, unit } = frameOf(patches);
  const perPatch = netPoints(degree, netCount);
  const packed = new Float32Array((to - from) * perPatch * dimension);
  const work = new Float64Array(bernsteinCount(degree));

  for (const [net, [inU, inV]] of FIELD_ORDERS.slice(0, netCount).entries()) {
    const left = degree - inU - inV;
    if (left < 0) continue;
    // Where all three barycentric coordinates are 1, the basis is the multinomial coefficients.
    const multinomials = new Float64Array(bernsteinCount(left));
    bernsteinBasis(left, 1, 1, 1, multinomials);
    const start = netPoints(degree, net);

    for (let patch = from; patch < to; patch++) {
      for (let axis = 0; axis < dimension; axis++) {
        for (let k = 0; k < work.length; k++)
          work[k] = controlPoints[(patch * work.length + k) * dimension + axis] - centre[axis];
        // A de Casteljau step along a direction, times the degree, differentiates.
        for (let d = degree; d > degree - inU; d--) casteljauStep(d, work, -d, d, 0);
        for (let d = degree - inU; d > left; d--) casteljauStep(d, work, -d, 0, d);
        const at = ((patch - from) * perPatch + start) * dimension + axis;
        for (let k = 0; k < multinomials.length; k++)
          packed[at + k * dimension] = (multinomials[k] * work[k]) / unit;
      }
    }
  }
  return packed;
}
