// Unrolls the arithmetic of the multilevel fit for the CPU.
import { descentSource } from '../../src/core/scattered/multilevel/unroll/kernels.js';
import { addPointsTs, merge } from '../../src/core/scattered/multilevel/unroll/moments.js';

export default function generate(): string {
  return [
    "import type { Ridge } from '../core/scattered/multilevel/rules.js';\n",
    addPointsTs(),
    merge('ts'),
    descentSource('ts'),
  ].join('');
}
