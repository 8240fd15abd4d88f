// Inlines the shaders: shaders/area/some-kernel.wgsl becomes the string `areaSomeKernelWgsl`.
import { readdirSync, readFileSync } from 'node:fs';

const FOLDER: URL = new URL('../../shaders/', import.meta.url);

function exportName(path: string): string {
  return path.replace(/[-./\\](\w)/g, (_, letter: string) => letter.toUpperCase());
}

/** The lines stay, so that a compiler's messages point into the files. */
function withoutComments(source: string): string {
  return source.replace(/[ \t]*\/\/.*$|\r/gm, '');
}

export default function generate(): string {
  const paths = readdirSync(FOLDER, { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.wgsl'),
  );
  const declaration = (path: string): string =>
    `export const ${exportName(path)}: string = \`${withoutComments(readFileSync(new URL(path, FOLDER), 'utf8'))}\`;\n`;
  return paths.sort().map(declaration).join('\n');
}
