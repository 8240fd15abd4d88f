import type { Interval } from '../../core/options.js';
import type { Params } from '../kernel.js';

/** The `Period` of shaders/evaluate/wrap.wgsl and the domain's end, for queries that are offsets from `origin`. */
export function periodParams([min, max]: Interval, origin: number): Params {
  const largest = Math.max(Math.abs(min - origin), Math.abs(max - origin), max - min);
  const exponent = Math.max(new Uint32Array(Float64Array.of(largest).buffer)[1] >>> 20, 1);
  const inUnits = (x: number): bigint => BigInt(Math.round(x / 2 ** (exponent - 1075)));
  const words = (units: bigint): Uint32Array => new Uint32Array(BigInt64Array.of(units).buffer);
  const start = inUnits(min - origin);
  const length = inUnits(max - min) || 1n;
  const phase = ((start % length) + length) % length;
  const end = new Uint32Array(Float64Array.of(max - origin).buffer);
  return { end, period: words(length), base: words(start - phase), phase: words(phase), exponent };
}
