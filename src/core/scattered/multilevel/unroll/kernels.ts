// The unrolled arithmetic of the fit, as source text. The build writes out the TypeScript. The WGSL is made
// when it is first compiled, since its text would weigh more than what writes it.
import { blend, correct } from './cubics.js';
import { widen } from './moments.js';
import type { Language } from './writer.js';

export function descentSource(language: Language): string {
  return widen(language) + blend(language) + correct(language);
}
