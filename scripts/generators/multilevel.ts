// Unrolls the arithmetic of the multilevel fit, for the CPU and for the GPU.
import { blend, correct } from './multilevel/cubics.js';
import { addPointsTs, merge, sumsWgsl, widen } from './multilevel/moments.js';
import type { Language } from './multilevel/writer.js';

function alongBothAxes(language: Language, kernel: typeof merge): string {
  return kernel(language, 'X') + kernel(language, 'Y');
}

function descent(language: Language): string {
  return alongBothAxes(language, widen) + alongBothAxes(language, blend) + correct(language);
}

function shader(name: string, source: string): string {
  return `export const ${name}: string = ${JSON.stringify(source)};\n`;
}

export default function generate(): string {
  return [
    "import type { Ridge } from '../core/scattered/multilevel/rules.js';\n",
    addPointsTs(),
    alongBothAxes('ts', merge),
    descent('ts'),
    shader('unrolledSumsWgsl', sumsWgsl()),
    shader('unrolledMergeWgsl', alongBothAxes('wgsl', merge)),
    shader('unrolledDescentWgsl', descent('wgsl')),
  ].join('');
}
