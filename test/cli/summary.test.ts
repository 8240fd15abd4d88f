import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { command } from '../support/command.js';
import { rowsOf, scratchFolder } from '../support/files.js';
import { randomPoints } from '../support/points.js';

it.each([
  [500, /largest [^,\n]+\n/],
  [70_000, /largest \S+, in a sample of [\d,]+\n/],
])('says whether the residuals of %i points are those of a sample', async (count, line) => {
  const folder = scratchFolder();
  const [input, output] = [join(folder, 'in.csv'), join(folder, 'a.spline')];
  writeFileSync(input, `x,y,z\n${rowsOf(randomPoints(count)).join('\n')}\n`);
  const flags = ['--cells', '4x4', '--backend', 'cpu', '--workers', '0'];
  expect((await command(['fit', input, ...flags, '-o', output])).stdout).toMatch(line);
});
