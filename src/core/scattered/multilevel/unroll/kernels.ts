// The unrolled arithmetic of the fit, as source text. The build writes out the TypeScript. The WGSL is made
// when it is first compiled, since its text would weigh more than what writes it.
import { blend, correct } from './cubics.js';
import { merge, widen } from './moments.js';
import type { Language } from './writer.js';

function alongBothAxes(language: Language, kernel: typeof merge): string {
  return kernel(language, 'X') + kernel(language, 'Y');
}

export function mergeSource(language: Language): string {
  return alongBothAxes(language, merge);
}

export function descentSource(language: Language): string {
  return alongBothAxes(language, widen) + alongBothAxes(language, blend) + correct(language);
}
