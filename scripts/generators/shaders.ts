// Inlines the shaders: shaders/area/some-kernel.wgsl becomes the string `areaSomeKernelWgsl`.
// With READABLE_WGSL set they keep their names and lines, so that a compiler's messages point into the files.
import { readdirSync, readFileSync } from 'node:fs';
import { parseAst } from 'vite';
import { minifyWgsl, withoutComments } from '../minify-wgsl.js';

/** What the documentation offers to a new kernel or evaluator, which a test may write inline. */
const OFFERED: readonly string[] = [
  'Invocation',
  'itemIndex',
  'evaluatePiece',
  'SplineParams',
  'Jet',
  'value',
];

function filesIn(folder: string, ending: string): { path: string; text: string }[] {
  const url = new URL(`../../${folder}/`, import.meta.url);
  return readdirSync(url, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith(ending) && !path.startsWith('generated'))
    .sort()
    .map((path) => ({ path, text: readFileSync(new URL(path, url), 'utf8').replaceAll('\r', '') }));
}

/** The words in the strings of a syntax tree. Some of those strings are WGSL. */
function wordsIn(node: unknown): string[] {
  if (typeof node !== 'object' || node === null) return [];
  if ('raw' in node && typeof node.raw === 'string')
    return node.raw.replaceAll('\\n', ' ').match(/\w+/g) ?? [];
  return Object.values(node).flatMap(wordsIn);
}

function exportName(path: string): string {
  return path.replace(/[-./\\](\w)/g, (_, letter: string) => letter.toUpperCase());
}

export default function generate(): string {
  const shaders = filesIn('shaders', '.wgsl');
  const sources = shaders.map(({ text }) => text);
  const hostWords = filesIn('src', '.ts').flatMap(({ text }) => wordsIn(parseAst(text, { lang: 'ts' })));
  const inlined = process.env.READABLE_WGSL
    ? sources.map(withoutComments)
    : minifyWgsl(sources, new Set([...OFFERED, ...hostWords]));
  return shaders
    .map(({ path }, i) => `export const ${exportName(path)}: string = ${JSON.stringify(inlined[i])};\n`)
    .join('');
}
