import type { LocalPlan } from '../../core/scattered/local/plan.js';
import { fitLayout } from '../../core/triangular/layout.js';

/** The share of a fit that is done when each early stage ends. */
export const SCANNED: number = 0.03;
export const COVERED: number = 0.04;
export const BINNED: number = 0.15;

/** The share of a fit that is done when `slots` of the layout are fitted. */
export function progressAt(plan: LocalPlan, slots: number): number {
  const { rows, fitsPerRow } = fitLayout(plan.extension);
  return BINNED + ((0.99 - BINNED) * slots) / (rows * fitsPerRow);
}
