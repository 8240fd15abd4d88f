// Shortens the internal property names in dist, which a user's minifier has to leave alone. A name is internal
// if no public type, no platform API, no string in src and no other entry point spells it.
import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { boundNames, freeNames } from './minify-wgsl.js';
import { filesIn, quotedWords, wordsOf } from './source-words.js';

const OTHER_ENTRY_POINTS: RegExp = /^(io|cli|three)\//;
/** Files with public types import these only for their other exports. */
const INTERNAL_TYPES: RegExp = /^dist\/(cpu|gpu)\//;
/** The main entry point uses the language, the DOM and these modules of Node. */
const PLATFORM_TYPES: RegExp = /\/(lib\.[\w.]+|node\/(fs|os|process|worker_threads))\.d\.ts$/;

const withoutComments = (text: string): string => text.replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, '');

function platformNames(): string[] {
  return execSync('tsc --listFilesOnly', { encoding: 'utf8' })
    .split(/\r?\n/)
    .filter((path) => PLATFORM_TYPES.test(path))
    .flatMap((path) => withoutComments(readFileSync(path, 'utf8')).match(/\w+(?=\??[:(<])/g) ?? []);
}

/** The words of the declaration files that a user's compiler reaches from the main entry point. */
function publicNames(): string[] {
  const paths = new Set(['dist/index.d.ts']);
  const names: string[] = [];
  for (const path of paths) {
    const text = withoutComments(readFileSync(path, 'utf8'));
    for (const [, from] of text.matchAll(/['"](\..*?)\.js['"]/g)) {
      const imported = posix.join(path, '..', `${from}.d.ts`);
      if (!INTERNAL_TYPES.test(imported)) paths.add(imported);
    }
    names.push(...wordsOf(text));
  }
  return names;
}

function usedProperties(): string[] {
  const { mangleCache = {} } = buildSync({
    entryPoints: ['dist/index.js', 'dist/cpu/worker.js'],
    outdir: 'out',
    bundle: true,
    write: false,
    format: 'esm',
    mangleProps: /^\w{4}/,
    mangleCache: {},
  });
  return Object.keys(mangleCache);
}

export function shortenProperties(): void {
  const files = filesIn('dist', '.js');
  const others = files.filter(({ path }) => OTHER_ENTRY_POINTS.test(path));
  const kept = new Set([
    ...platformNames(),
    ...publicNames(),
    ...quotedWords(),
    ...others.flatMap(({ text }) => wordsOf(withoutComments(text))),
  ]);
  const internal = usedProperties().filter((name) => !kept.has(name));
  const free = freeNames(
    files.filter(({ path }) => !path.includes('laz-wasm')).flatMap(({ text }) => wordsOf(text)),
  );
  const mangleCache = Object.fromEntries(internal.map((name, index) => [name, free[index]]));
  const mangleProps = new RegExp(`^(${internal.join('|')})$`);

  // The host passes buffers, parameters and constants to the shaders by name.
  const bound = boundNames(
    filesIn('shaders', '.wgsl')
      .map(({ text }) => text)
      .join('\n'),
  );
  const inShader = (name: string): string =>
    internal.includes(name) && (bound.includes(name) || !/[a-z]/.test(name)) ? mangleCache[name] : name;

  for (const { path, text } of files.filter((file) => !others.includes(file))) {
    const shortened =
      path === 'generated/shaders.js'
        ? text.replace(/\w+/g, inShader)
        : transformSync(text, { mangleProps, mangleCache }).code;
    writeFileSync(`dist/${path}`, shortened);
  }
}
