import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { command } from '../support/command.js';
import { scratchFolder } from '../support/files.js';
import { lasFile } from '../support/las.js';

const lattice = (point) => Array.from({ length: 25 }, (_, i) => point(i % 5, Math.floor(i / 5), i));
const table = (header, row) => `${header}\n${lattice(row).join('\n')}\n`;

/** Fits `content`, and gives what the command says and the saved surface. */
async function runFit(content, ...flags) {
  const [input, model] = ['in', 'out.spline'].map((name) => join(scratchFolder(), name));
  writeFileSync(input, content);
  const result = await command([
    'fit',
    input,
    '-o',
    model,
    '--backend',
    'cpu',
    '--workers',
    '0',
    '--cells',
    '2',
    ...flags,
  ]);
  return { ...result, model, report: flags.includes('--json') && JSON.parse(result.stdout) };
}

it.each([
  [[], 23, /left out as noise \(class 7 and 18\): 2; --class .*\n.*mixes ground .* class 5; give --class 2/],
  [['--class', '2'], 20, /^$/],
  [['--class', '2,18'], 21, /^$/],
  [['--returns', 'last'], 23, /^[^\n]*noise[^\n]*\n$/],
])('LiDAR with %j has %i points', async (flags, count, warnings) => {
  const file = lasFile(lattice((x, y, i) => ({ x, y, z: 0, classification: [7, 18, 5, 5, 5][i] ?? 2 })));
  const { report, stderr } = await runFit(file, '--json', ...flags);
  expect([report.points, report.classCounts]).toEqual([count, { 2: 20, 5: 3, 7: 1, 18: 1 }]);
  expect(stderr).toMatch(warnings);
});

it('skips -9999 and says so, unless --nodata is none', async () => {
  const content = table('x,y,z', (x, y, i) => [x, y, i === 7 ? -9999 : 100 + x]);
  const skipping = await runFit(content, '--json');
  expect(skipping.report).toMatchObject({ points: 24, skipped: 1 });
  expect(skipping.stderr).toMatch(/-9999 .*: 1; --nodata none keeps/);
  expect((await runFit(content, '--json', '--nodata', 'none')).report.points).toBe(25);
});

it('names the columns that it used, and those that it could have', async () => {
  const content = table('id,lon,lat,height,mgal', (x, y, i) => [i, x, y, 5, 9]);
  expect((await runFit(content)).stdout).toContain(
    'x is "lon", y is "lat", z is "height" (--columns can choose "mgal")',
  );
  expect((await runFit(content, '--json')).report.columns).toEqual({
    x: 'lon',
    y: 'lat',
    z: 'height',
    others: ['mgal'],
  });
});

it('fits across the dateline, and evaluates on both sides of it', async () => {
  const row = (x, y) => [x > 2 ? x - 182 : x + 178, y, 10];
  const { report, stderr, model } = await runFit(table('lon,lat,z', row), '--json');
  expect([report.domain.x, stderr]).toEqual([[178, 182], expect.stringMatching(/dateline/)]);
  expect((await command(['eval', model, '-'], { stdin: 'lon,lat\n-179,1\n' })).stdout).toMatch(
    /^-179 1 (10|9\.99)/,
  );

  expect((await runFit(table('x,y,z', row))).stderr).toMatch(/--crs EPSG:4326 joins/);
  const bounded = await runFit(table('x,y,z', row), '--json', '--crs', '4326', '--bounds', '179,0,181,4');
  expect(bounded.report.points).toBe(15);
});
