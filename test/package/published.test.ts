// Checks the built package: run `npm run build` first.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bundleSizes } from '../../scripts/bundle-sizes.js';
import { readProjectFile, run } from '../support/project.js';

describe('the tarball', () => {
  const folder = mkdtempSync(join(tmpdir(), 'webgpu-splines-'));
  let tarball = '';
  beforeAll(async () => {
    const packed = await run('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', folder]);
    tarball = join(folder, JSON.parse(packed)[0].filename);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it('satisfies publint', async () => {
    expect(await run('npx', ['publint', '--strict', tarball])).toContain('All good');
  });

  it('has types that resolve for Node and for bundlers', async () => {
    expect(await run('npx', ['attw', '--profile', 'esm-only', tarball])).toContain('webgpu-splines/io');
  });
});

it('bundles to under 15 kB for the curves, and under 100 kB for the main entry point with its worker', async () => {
  const { curves, main, worker } = await bundleSizes();
  expect(curves).toBeLessThan(15_000);
  expect(main).toBeLessThan(100_000);
  // It would be next to nothing if bundlers took it to have no effect, and dropped it.
  expect(worker).toBeGreaterThan(10_000);
});

/** The names that a declaration file exports from others, each with the file that declares it. */
function reexports(path) {
  const statements = readProjectFile(path).matchAll(/^export (?:type )?\{([^}]*)\} from '(.+)\.js'/gm);
  return Array.from(statements).flatMap(([, names, from]) =>
    Array.from(names.matchAll(/(?:type )?(\w+)(?: as \w+)?/g), ([, name]) => ({
      name,
      path: posix.join(posix.dirname(path), `${from}.d.ts`),
    })),
  );
}

/** The declaration of an export, and those of the public members of a class, that have no comment. */
function undocumented({ name, path }) {
  const lines = readProjectFile(path).split('\n');
  const start = lines.findIndex((line) =>
    new RegExp(`^export (declare |abstract )*\\w+ ${name}\\b`).test(line),
  );
  if (start < 0) {
    const source = reexports(path).find((each) => each.name === name);
    return source ? undocumented(source) : [`${path}: ${name} was not found`];
  }
  const end = lines[start].includes(' class ') ? lines.indexOf('}', start) : start + 1;
  const isMember = (line) => /^ {4}(?!private |protected |constructor)\w/.test(line);
  return lines
    .slice(start, end)
    .filter((line, i) => (i === 0 || isMember(line)) && !lines[start + i - 1]?.endsWith('*/'))
    .map((line) => `${path}: ${line.trim()}`);
}

it('has TSDoc on every export, and on every member of an exported class', () => {
  const entries = Object.values(JSON.parse(readProjectFile('package.json')).exports).flatMap(
    ({ types }) => types ?? [],
  );
  const exported = entries.flatMap(reexports);
  expect(exported.map(({ name }) => name)).toContain('createEngine');
  expect(exported.flatMap(undocumented)).toEqual([]);
});
