import type { Kernel } from '../kernel/kernel.js';
import { blend, correct } from './cubics.js';
import { extend } from './extend.js';
import { merge, sumPoints, widen } from './moments.js';

/** What both CPU modules export. */
export const CPU_KERNELS: readonly Kernel[] = [sumPoints(), merge(), widen(), blend(), correct(), extend()];
