// Tests in Node import src, and get the same modules from dist. Those are what users run, and Node runs them
// natively: under Vitest's loader every imported name is a getter, which slows the inner loops several times.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const builtModules = {
  name: 'built-modules',
  enforce: 'pre',
  resolveId(specifier, importer) {
    if (!importer || !specifier.startsWith('.')) return;
    const [top, ...path] = relative(ROOT, resolve(dirname(importer), specifier)).split(sep);
    const built = join(ROOT, 'dist', ...path);
    if (top === 'src' && existsSync(built) && !needsSources(importer)) return built;
  },
};

/** The pool's tests have a worker in TypeScript, and only Vitest's loader gives a fresh copy of the library. */
function needsSources(importer) {
  const isIn = (folder) => join(importer).startsWith(join(ROOT, folder, sep));
  return isIn('src') || isIn('test/cpu') || readFileSync(importer, 'utf8').includes('vi.resetModules');
}

/** Vitest's global set-up: builds if a source is newer than the build, so that no test runs old code. */
export function setup() {
  const changed = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = ['src', 'shaders'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((path) => join(folder, path)),
  );
  if (Math.max(...sources.map(changed)) > changed('dist/worker.js'))
    execSync('npm run -s build', { cwd: ROOT, stdio: 'inherit' });
}
