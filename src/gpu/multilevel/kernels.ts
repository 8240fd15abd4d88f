import { descentSource } from '../../core/scattered/multilevel/unroll/kernels.js';
import { merge, sumsWgsl } from '../../core/scattered/multilevel/unroll/moments.js';
import {
  multilevelBlocksWgsl,
  multilevelCoarsenWgsl,
  multilevelDescentWgsl,
  multilevelLevelWgsl,
  multilevelMomentsWgsl,
  multilevelRunsWgsl,
  multilevelSumWgsl,
  multilevelTileWgsl,
} from '../../generated/shaders.js';
import type { Kernel } from '../kernel.js';

/** The bytes of a cell's moments on the device. */
export const MOMENT_BYTES: number = 160;

/** The points in a block. In a batch of 2²⁰, no invocation adds more than about 3,000 points and blocks. */
export const BLOCK: number = 512;

export const BLOCKS: Kernel = {
  label: 'multilevel/blocks',
  code: [multilevelBlocksWgsl, multilevelRunsWgsl, multilevelMomentsWgsl, sumsWgsl],
  constants: { BLOCK },
};

export const SUM: Kernel = {
  label: 'multilevel/sum',
  code: [multilevelSumWgsl, multilevelRunsWgsl, multilevelTileWgsl, multilevelMomentsWgsl, sumsWgsl],
  constants: { BLOCK },
};

export const COARSEN: Kernel = {
  label: 'multilevel/coarsen',
  code: [
    multilevelCoarsenWgsl,
    multilevelLevelWgsl,
    multilevelTileWgsl,
    multilevelMomentsWgsl,
    sumsWgsl,
    () => merge('wgsl'),
  ],
};

export const DESCEND: Kernel = {
  label: 'multilevel/descent',
  code: [
    multilevelDescentWgsl,
    multilevelLevelWgsl,
    multilevelMomentsWgsl,
    sumsWgsl,
    () => descentSource('wgsl'),
  ],
};
