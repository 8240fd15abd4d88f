import type { Interval } from 'webgpu-splines';

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

export function lengthOf([min, max]: Interval): number {
  return max - min;
}

/** The least and the greatest of `values`. */
export function rangeOf(values: Float64Array): Interval {
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    min = Math.min(min, values[i]);
    max = Math.max(max, values[i]);
  }
  return [min, max];
}

/** The value a share of the way through an interval. */
export function within([min, max]: Interval, share: number): number {
  return min + share * (max - min);
}

/** `count` evenly spaced values, from one end of an interval to the other. */
export function spaced(interval: Interval, count: number): Float64Array {
  return new Float64Array(count).map((_, i) => within(interval, i / (count - 1)));
}

/** The least of 1, 2 and 5 times a power of ten that reaches `value`. */
export function roundStep(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  const steps = [1, 2, 5].map((digit) => Number(`${digit}e${exponent}`));
  return steps.find((step) => step >= value) ?? Number(`1e${exponent + 1}`);
}

/** Seeded uniform numbers in [0, 1), from a linear congruential generator run through `hash`. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return (): number => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return hash(state);
  };
}

/** Scrambles a 32-bit integer into [0, 1), with the finaliser of MurmurHash3. */
export function hash(integer: number): number {
  let bits = Math.imul(integer ^ (integer >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** A standard normal number, by the Box–Muller transform. */
export function gaussian(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}
