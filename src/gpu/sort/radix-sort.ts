import { sortCountWgsl, sortDigitsWgsl, sortDistributeWgsl } from '../../generated/shaders.js';
import type { Span } from '../buffers.js';
import { type Kernel, LANES } from '../kernel.js';
import type { GpuScope } from '../scope.js';
import { prefixSums } from './prefix-sums.js';

const DIGIT_BITS: number = 6;
/** No more than the lanes, each of which tends one counter. */
const DIGITS: number = 64;

/** The pairs that one workgroup moves, in 8 KiB of its memory. */
const BLOCK: number = 512;

const COUNT: Kernel = {
  label: 'sort/count',
  code: [sortDigitsWgsl, sortCountWgsl],
  constants: { BLOCK, DIGITS },
};
const DISTRIBUTE: Kernel = {
  label: 'sort/distribute',
  code: [sortDigitsWgsl, sortDistributeWgsl],
  constants: { BLOCK, DIGITS },
};

/**
 * Sorts `count` pairs of u32 by the first of each, which is below `2 ** bits`. Equal keys keep their order,
 * so every run gives the same result. `input` is used up; the result may be in another buffer.
 */
export async function radixSort(gpu: GpuScope, input: Span, count: number, bits: number): Promise<Span> {
  const blocks = Math.ceil(count / BLOCK);
  const counters = gpu.scratch(4 * DIGITS * blocks);
  let [pairs, sorted] = [input, gpu.scratch(8 * count)];
  for (let shift = 0; shift < bits; shift += DIGIT_BITS) {
    gpu.dispatch(COUNT, blocks * LANES, { pairs, counters }, { count, blocks, shift });
    prefixSums(gpu, counters, DIGITS * blocks);
    gpu.dispatch(DISTRIBUTE, blocks * LANES, { pairs, counters, sorted }, { count, blocks, shift });
    [pairs, sorted] = [sorted, pairs];
    await gpu.pace();
  }
  gpu.release(counters);
  gpu.release(sorted);
  return pairs;
}
