// What the build needs to know of the sources before it may shorten a name.
import { readdirSync, readFileSync } from 'node:fs';
import { parseAst } from 'vite';

/** The files under a folder of the project, with paths from that folder. */
export function filesIn(folder: string, ending: string): { path: string; text: string }[] {
  const url = new URL(`../${folder}/`, import.meta.url);
  return readdirSync(url, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => path.endsWith(ending))
    .sort()
    .map((path) => ({ path, text: readFileSync(new URL(path, url), 'utf8').replaceAll('\r', '') }));
}

export function wordsOf(text: string): string[] {
  return text.match(/\w+/g) ?? [];
}

function quotedIn(node: unknown): string[] {
  if (typeof node !== 'object' || node === null) return [];
  if ('raw' in node && typeof node.raw === 'string') return wordsOf(node.raw.replaceAll('\\n', ' '));
  return Object.values(node).flatMap(quotedIn);
}

/** The words in the strings of src, types included. Some are WGSL, and some name properties. */
export function quotedWords(): string[] {
  return filesIn('src', '.ts')
    .filter(({ path }) => !path.startsWith('generated/'))
    .flatMap(({ text }) => quotedIn(parseAst(text, { lang: 'ts' })));
}
