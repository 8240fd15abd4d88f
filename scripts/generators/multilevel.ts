// Unrolls the arithmetic of the multilevel fit for the CPU.
import { descentSource, mergeSource } from '../../src/core/scattered/multilevel/unroll/kernels.js';
import { addPointsTs } from '../../src/core/scattered/multilevel/unroll/moments.js';

export default function generate(): string {
  return [
    "import type { Ridge } from '../core/scattered/multilevel/rules.js';\n",
    addPointsTs(),
    mergeSource('ts'),
    descentSource('ts'),
  ].join('');
}
