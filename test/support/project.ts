import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));

/** The text of a file of the project. */
export function readProjectFile(path) {
  return readFileSync(join(ROOT, path), 'utf8');
}

/** The paths, from the project's root, of the files under `folder` that end in `ending`. */
export function projectFiles(folder, ending) {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith(ending))
    .map((path) => `${folder}/${path.replaceAll('\\', '/')}`);
}

/** The fenced `js` blocks of a Markdown file, each with the line that it starts on. */
export function examplesIn(path) {
  const text = readProjectFile(path);
  return Array.from(text.matchAll(/^```js\n(.*?)^```$/gms), ({ 1: code, index }) => ({
    path,
    line: text.slice(0, index).split('\n').length,
    code,
  }));
}

/** Runs a program to its end and returns what it printed. A failure carries all of its output. */
export async function run(program, args, cwd = ROOT, env = {}, timeout = 170_000) {
  try {
    const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26, timeout };
    return (await promisify(execFile)(program, args, options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}${error.killed ? '\nIt was stopped.' : ''}`);
  }
}
