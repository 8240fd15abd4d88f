// How fast points are parsed, on one thread, from memory.
// Usage: npm run bench -- read-points [data folder, to time LAZ as well]
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { openPoints } from '../../src/io/index.js';
import { lasFile } from '../../test/support/las.js';
import { randomPoints } from '../../test/support/points.js';

const COUNT = 1_000_000;
const RUNS = 5;

const { x, y, z } = randomPoints(COUNT);
const survey = Array.from(x, (_, i) => [292_000 + 1000 * x[i], 6_832_000 + 1000 * y[i], 100 * z[i]]);

function text(header: string, delimiter: string, format: (value: number) => string): Buffer {
  return Buffer.from(`${header}${survey.map((row) => row.map(format).join(delimiter)).join('\n')}\n`);
}

const files: Record<string, () => Uint8Array> = {
  'text, spaces, 2 decimals': () => text('', ' ', (value) => value.toFixed(2)),
  'text, semicolons, decimal commas': () =>
    text('x;y;z\n', ';', (value) => value.toFixed(2).replace('.', ',')),
  'text, commas, 17 digits': () => text('x,y,z\n', ',', String),
  "text, NumPy's 19 digits": () => text('', ' ', (value) => value.toExponential(18)),
  'text, with descriptions': () =>
    Buffer.from(
      survey
        .map((row, i) => `${row.map((value) => value.toFixed(2)).join(' ')} ${i % 2 ? 'kerb' : 'old oak'}\n`)
        .join(''),
    ),
  'text, gzipped': () =>
    gzipSync(
      text('', ' ', (value) => value.toFixed(2)),
      { level: 1 },
    ),
  'LAS, format 6': () => lasFile(Array.from(x, (_, i) => ({ x: 1e5 * x[i], y: 1e5 * y[i], z: 1e5 * z[i] }))),
};
for (const name of process.argv[2] ? ['autzen_trim.laz', 'ign_0292_6833.laz', 'ign_dense_field.laz'] : []) {
  files[`LAZ, ${name}`] = () => readFileSync(join(process.argv[2], 'lidar', name));
}

/** Millions of points a second, by the clock and by CPU time. */
async function measure(bytes: Uint8Array): Promise<{ clock: number; cpu: number }> {
  const [start, startUsage] = [performance.now(), process.cpuUsage()];
  let count = 0;
  for await (const chunk of (await openPoints(bytes, { workers: 0 }))()) count += chunk.x.length;
  const { user, system } = process.cpuUsage(startUsage);
  return { clock: count / (performance.now() - start) / 1000, cpu: count / (user + system) };
}

console.log(
  `Million points a second, median of ${RUNS}\n\n| Input | By the clock | By CPU time |\n| --- | --- | --- |`,
);
for (const [name, make] of Object.entries(files)) {
  const bytes = make();
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push(await measure(bytes));
  const median = (rates: number[]): string => rates.sort((a, b) => a - b)[RUNS >> 1].toFixed(1);
  console.log(
    `| ${name} | ${median(runs.map(({ clock }) => clock))} | ${median(runs.map(({ cpu }) => cpu))} |`,
  );
}
