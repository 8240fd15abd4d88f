// Inlines the shaders: shaders/area/some-kernel.wgsl becomes the string `areaSomeKernelWgsl`.
import { readdirSync, readFileSync } from 'node:fs';

const folder = new URL('../../shaders/', import.meta.url);

function exportName(path: string): string {
  return path.replace(/[-./\\](\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** Drops comments and indentation, but no line, so that compiler messages point into the file. */
function compact(source: string): string {
  return source.replace(/[ \t]*\/\/.*$/gm, '').replace(/^[ \t]+/gm, '');
}

export default function generate(): string {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.wgsl'))
    .sort()
    .map((path) => {
      const source = compact(readFileSync(new URL(path, folder), 'utf8'));
      return `export const ${exportName(path)}: string = ${JSON.stringify(source)};\n`;
    })
    .join('');
}
