// Fits a large LAS file with the built command, and reports the peak memory of its process.
// Usage: npm run bench -- large-las [gigabytes = 2] [more flags of fit]
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LAS_SCALE, lasHeader } from '../../test/support/las.js';
import { seededRandom } from '../../test/support/random.js';

/** Format 0 has the shortest records, and so the most points for its size. */
const LAYOUT = { minor: 2, format: 0 };
const RECORD_BYTES = 20;
const BLOCK = 2 ** 16;

/** Relief at every scale down to a few metres, as in real LiDAR, so that the fit needs its finest cells. */
function terrain(x: number, y: number): number {
  return (
    50 * Math.sin(x / 400 + y / 700) +
    4 * Math.sin(x / 23 - y / 17) +
    0.3 * Math.sin(1.1 * x) * Math.sin(1.3 * y)
  );
}

/** 3 km × 3 km with 10 cm of noise, in strips as a scanner would give them. */
function writeSurvey(path: string, blocks: number): void {
  const random = seededRandom(1);
  const records = new DataView(new ArrayBuffer(BLOCK * RECORD_BYTES));
  writeFileSync(path, lasHeader(blocks * BLOCK, LAYOUT));
  for (let block = 0; block < blocks; block++) {
    for (let at = 0; at < records.byteLength; at += RECORD_BYTES) {
      const x = 3000 * random();
      const y = (3000 * (block + random())) / blocks;
      records.setInt32(at, x / LAS_SCALE[0], true);
      records.setInt32(at + 4, y / LAS_SCALE[1], true);
      records.setInt32(at + 8, (terrain(x, y) + 0.1 * random()) / LAS_SCALE[2], true);
    }
    appendFileSync(path, new Uint8Array(records.buffer));
  }
}

const [gigabytes = '2', ...flags] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'splines-'));
try {
  const [input, output, peak, hook] = ['large.las', 'large.tif', 'peak', 'hook.cjs'].map((name) =>
    join(folder, name),
  );
  writeSurvey(input, Math.ceil((Number(gigabytes) * 2 ** 30) / RECORD_BYTES / BLOCK));
  // Worker threads belong to the process, so its peak includes theirs.
  const record = `require('node:fs').writeFileSync(${JSON.stringify(peak)}, String(process.resourceUsage().maxRSS))`;
  writeFileSync(hook, `process.on('exit', () => ${record});`);
  const command = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
  const args = ['--require', hook, command, 'fit', input, '--resolution', '1', '-o', output, ...flags];
  execFileSync(process.execPath, args, { stdio: 'inherit' });
  console.log(`File       ${(statSync(input).size / 1e9).toFixed(2)} GB`);
  console.log(`Memory     ${((1024 * Number(readFileSync(peak, 'utf8'))) / 1e9).toFixed(2)} GB at the peak`);
} finally {
  rmSync(folder, { recursive: true });
}
