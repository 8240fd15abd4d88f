// Runs every `js` block of the documentation against the built package, each in a process of its own.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { examplesIn, projectFiles, ROOT, run } from '../support/project.js';

const examples = ['README.md', ...projectFiles('docs', '.md')].flatMap(examplesIn);

it.each(examples)('the example at $path:$line runs and lets Node exit', async ({ code }) => {
  // Inside the project, where the package can be imported by its own name.
  mkdirSync(join(ROOT, 'out'), { recursive: true });
  const folder = mkdtempSync(join(ROOT, 'out', 'example-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(ROOT, 'sample'), join(folder, 'sample'), { recursive: true });
  writeFileSync(join(folder, 'example.js'), code);
  expect(await run(process.execPath, ['example.js'], folder)).not.toMatch(/\bundefined\b/);
});
