// Fits a large LAS file with the built command, and reports the peak memory of its process.
// Usage: npm run build && npx tsx bench/large-las.ts [gigabytes = 2] [more flags of fit]
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { lasHeader, lasRecords } from '../test/support/las.js';
import { franke } from '../test/support/points.js';
import { seededRandom } from '../test/support/random.js';

/** Format 0 has the shortest records, and so the most points for its size. */
const LAYOUT = { minor: 2, format: 0 };
const RECORD_BYTES = 20;
const BLOCK = 2 ** 16;

/** Hills 100 m high with 10 cm of noise, over 3 km × 3 km, in strips as a scanner would give them. */
function writeSurvey(path: string, blocks: number): void {
  const random = seededRandom(1);
  writeFileSync(path, lasHeader(blocks * BLOCK, LAYOUT));
  for (let block = 0; block < blocks; block++) {
    const points = Array.from({ length: BLOCK }, () => {
      const [u, v] = [random(), (block + random()) / blocks];
      return { x: 3e5 * u, y: 1.5e5 * v, z: 1e5 * franke(u, v) + 100 * random() };
    });
    appendFileSync(path, lasRecords(points, LAYOUT));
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
  const command = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
  const args = ['--require', hook, command, 'fit', input, '--resolution', '1', '-o', output, ...flags];
  execFileSync(process.execPath, args, { stdio: 'inherit' });
  console.log(`File       ${(statSync(input).size / 1e9).toFixed(2)} GB`);
  console.log(`Memory     ${((1024 * Number(readFileSync(peak, 'utf8'))) / 1e9).toFixed(2)} GB at the peak`);
} finally {
  rmSync(folder, { recursive: true });
}
