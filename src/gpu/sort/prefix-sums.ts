import { sortBlockPrefixesWgsl, sortBlockSumsWgsl } from '../../generated/shaders.js';
import type { Span } from '../buffers.js';
import { type Kernel, LANES } from '../kernel.js';
import type { GpuScope } from '../scope.js';

/** The values that one workgroup adds up. */
const BLOCK: number = 8 * LANES;

const SUMS: Kernel = { label: 'sort/block-sums', code: sortBlockSumsWgsl, constants: { BLOCK } };
const PREFIXES: Kernel = { label: 'sort/block-prefixes', code: sortBlockPrefixesWgsl, constants: { BLOCK } };

/** Records the work that replaces each of the first `count` u32 in `values` by the sum of those before it. */
export function prefixSums(gpu: GpuScope, values: Span, count: number): void {
  const blocks = Math.ceil(count / BLOCK);
  const sums = gpu.scratch(4 * blocks);
  if (blocks > 1) {
    gpu.dispatch(SUMS, blocks * LANES, { values, sums }, { count });
    prefixSums(gpu, sums, blocks);
  }
  gpu.dispatch(PREFIXES, blocks * LANES, { values, sums }, { count });
  gpu.release(sums);
}
