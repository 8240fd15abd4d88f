import { extremes } from './measures.js';

/** Whether `spoiled` moves point `i`. */
export const isSpoiled = (i) => i % 200 === 100;

/** The survey with one height in 200 moved up or down by between a quarter of their range and twice it. */
export function spoiled(survey) {
  const [lowest, highest] = extremes(survey.z);
  const blunder = (k) => ((-1) ** k * (1 + (k % 8)) * (highest - lowest)) / 4;
  return { ...survey, z: survey.z.map((z, i) => (isSpoiled(i) ? z + blunder(Math.floor(i / 200)) : z)) };
}
