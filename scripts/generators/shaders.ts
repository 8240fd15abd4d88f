// Inlines the shaders: shaders/area/some-kernel.wgsl becomes the string `areaSomeKernelWgsl`.
import { readdirSync, readFileSync } from 'node:fs';
import { globalNames, minifyWgsl } from '../minify-wgsl.js';

const folder = new URL('../../shaders/', import.meta.url);

function exportName(path: string): string {
  return path.replace(/[-./\\](\w)/g, (_, letter: string) => letter.toUpperCase());
}

export default function generate(): string {
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.wgsl'))
    .sort();
  const sources = paths.map((path) => readFileSync(new URL(path, folder), 'utf8').replaceAll('\r', ''));
  const globals = globalNames(sources);
  return paths
    .map(
      (path, i) =>
        `export const ${exportName(path)}: string = ${JSON.stringify(minifyWgsl(sources[i], globals))};\n`,
    )
    .join('');
}
