import { fitCellWgsl, mergeWgsl, sumPointsWgsl, sumsWgsl } from '../../generated/multilevel-wgsl.js';
import {
  multilevelBoundWgsl,
  multilevelCoarsenWgsl,
  multilevelCubicsWgsl,
  multilevelDescentWgsl,
  multilevelLevelWgsl,
  multilevelMomentsWgsl,
  multilevelSumWgsl,
} from '../../generated/shaders.js';
import type { Kernel } from '../kernel.js';

export const SUM: Kernel = {
  label: 'multilevel/sum',
  code: [multilevelSumWgsl, multilevelMomentsWgsl, sumsWgsl, sumPointsWgsl],
};

export const COARSEN: Kernel = {
  label: 'multilevel/coarsen',
  code: [multilevelCoarsenWgsl, multilevelLevelWgsl, multilevelMomentsWgsl, sumsWgsl, mergeWgsl],
};

export const DESCEND: Kernel = {
  label: 'multilevel/descent',
  code: [
    multilevelDescentWgsl,
    multilevelCubicsWgsl,
    multilevelLevelWgsl,
    multilevelMomentsWgsl,
    sumsWgsl,
    fitCellWgsl,
  ],
};

export const BOUND: Kernel = {
  label: 'multilevel/bound',
  code: [multilevelBoundWgsl, multilevelCubicsWgsl, multilevelLevelWgsl, multilevelMomentsWgsl, sumsWgsl],
};
