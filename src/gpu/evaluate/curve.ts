import type { BSplineCurve } from '../../core/curve/bspline-curve.js';
import { curvePowerFormWgsl } from '../../generated/shaders.js';
import type { Evaluator } from './evaluator.js';
import { perSpline, ranges, unitsOf } from './tiling.js';

/** How a device evaluates a `BSplineCurve`. */
export const curveEvaluator: (curve: BSplineCurve) => Evaluator = /* @__PURE__ */ perSpline((curve) => {
  const order = curve.degree + 1;
  const vectors = Math.ceil(order / 4);
  const powers = curve.powers.get(0);
  const { offset } = unitsOf(powers, order);
  const centred = (i: number): number => (i % order === 0 ? powers[i] - offset : powers[i]);
  const scale = powers.reduce((largest, _, i) => Math.max(largest, Math.abs(centred(i))), 0) || 1;

  const pack = (from: number, to: number): Float32Array => {
    const packed = new Float32Array(4 * vectors * (to - from));
    for (let piece = from; piece < to; piece++) {
      for (let k = 0; k < order; k++)
        packed[4 * vectors * (piece - from) + k] = centred(piece * order + k) / scale;
    }
    return packed;
  };
  return {
    label: 'curve/power-form',
    code: [curvePowerFormWgsl],
    constants: { VECTORS: vectors },
    axes: [curve.pieces],
    periodic: curve.periodic,
    valueOffset: offset,
    valueScale: scale,
    tiles: (gpu) =>
      ranges(curve.pieces.count, gpu.limits.bindingBytes / (16 * vectors)).map(([from, to]) => ({
        from,
        to,
        bind: () => ({
          buffers: { powers: gpu.resident(curve, `powers ${from} to ${to}`, () => pack(from, to)) },
          params: { firstPiece: from },
        }),
      })),
  };
});
