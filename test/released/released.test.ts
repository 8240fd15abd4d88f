// Each folder here is a user's program, written against one release and never edited.
import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { softwareVulkan } from '../../scripts/chrome.js';
import { ROOT, run } from '../support/project.js';

const releases = readdirSync(new URL('.', import.meta.url)).filter((name) => !name.includes('.'));

describe.each(releases)('a program written against %s', (release) => {
  const folder = `test/released/${release}`;

  it('type-checks against the build', async () => {
    expect(await run('npx', ['tsc', '-p', folder])).toBe('');
  });

  it('runs against the build', async () => {
    const args = ['--import', 'tsx', `${folder}/main.ts`];
    expect(await run(process.execPath, args, ROOT, await softwareVulkan())).toContain(
      'The released API works',
    );
  });
});
