// Inlines the shaders: shaders/area/some-kernel.wgsl becomes the string `areaSomeKernelWgsl`.
// With READABLE_BUILD set they keep their names and lines, so that a compiler's messages point into the files.
import { minifyWgsl, withoutComments } from '../minify-wgsl.js';
import { filesIn, quotedWords } from '../source-words.js';

/** What the documentation offers to a new kernel or evaluator, which a test may write inline. */
const OFFERED: readonly string[] = [
  'Invocation',
  'itemIndex',
  'evaluatePiece',
  'SplineParams',
  'Jet',
  'value',
];

function exportName(path: string): string {
  return path.replace(/[-./](\w)/g, (_, letter: string) => letter.toUpperCase());
}

export default function generate(): string {
  const shaders = filesIn('shaders', '.wgsl');
  const sources = shaders.map(({ text }) => text);
  const inlined = process.env.READABLE_BUILD
    ? sources.map(withoutComments)
    : minifyWgsl(sources, new Set([...OFFERED, ...quotedWords()]));
  return shaders
    .map(({ path }, i) => `export const ${exportName(path)}: string = ${JSON.stringify(inlined[i])};\n`)
    .join('');
}
