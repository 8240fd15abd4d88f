// Installs the package as a user would, and runs it in Node and in Chrome.
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { examplesIn, ROOT, readProjectFile, run } from '../support/project.js';
import { commit, install, pack } from './app.js';
import { pageServers, visit, writePages } from './pages.js';

const folder = mkdtempSync(join(tmpdir(), 'webgpu-splines-'));
afterAll(() => rmSync(folder, { recursive: true }));

const PROGRAMS = {
  readme: examplesIn('README.md')[0].code,
  workers: readProjectFile('test/install/with-workers.js'),
};
const WORKERS_OUTPUT = '{"height":"1.250000","warnings":[]}';

describe.each([
  ['tarball', pack],
  ['git', commit],
])('installed from %s', (name, prepare) => {
  const app = join(folder, name);
  beforeAll(async () => {
    await install(app, await prepare(folder));
    for (const [program, code] of Object.entries(PROGRAMS)) writeFileSync(join(app, `${program}.js`), code);
    writePages(app, Object.keys(PROGRAMS));
  });

  it('leaves the large optional packages out', () => {
    expect(['webgpu', 'three'].filter((each) => existsSync(join(app, 'node_modules', each)))).toEqual([]);
  });

  it("runs the README's example in Node", async () => {
    expect(await run(process.execPath, ['readme.js'], app)).toMatch(/\d/);
  });

  it('runs on workers in Node, which exits by itself', async () => {
    expect(await run(process.execPath, ['--input-type=module', '-e', PROGRAMS.workers], app)).toContain(
      WORKERS_OUTPUT,
    );
  });

  it('runs the command', async () => {
    await run(
      'npx',
      ['--no', 'webgpu-splines', 'fit', join(ROOT, 'sample/jacksboro.csv'), '-o', 'surface.png'],
      app,
    );
    expect(readFileSync(join(app, 'surface.png'), 'latin1').slice(1, 4)).toBe('PNG');
  });

  it('has types that a strict project accepts', async () => {
    writeFileSync(join(app, 'typed.ts'), `${PROGRAMS.workers}\nexport * from 'webgpu-splines/io';`);
    const args = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'typed.ts'];
    expect(await run(join(ROOT, 'node_modules/.bin/tsc'), args, app)).toBe('');
  });

  it.each(Object.keys(pageServers))('runs in Chrome under a content security policy, %s', async (way) => {
    const { url, close } = await pageServers[way](app, Object.keys(PROGRAMS));
    onTestFinished(close);
    const [readme, workers] = await visit([`${url}readme.html`, `${url}workers.html`]);
    expect(readme).toMatchObject({ errors: [], output: expect.stringMatching(/\d/) });
    expect(workers).toEqual({ errors: [], output: WORKERS_OUTPUT, workers: 2 });
  });
});
