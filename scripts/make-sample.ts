// Makes sample/jacksboro.csv from matplotlib's Jacksboro elevation model (see sample/README.md).
// Usage: npx tsx scripts/make-sample.ts [jacksboro_fault_dem.npz]
import { readFileSync, writeFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { seededRandom } from '../test/support/random.js';

const DEBIAN_PATH = '/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz';
const [COLUMNS, ROWS] = [403, 344];
const WINDOW = { left: 90, top: 130, columns: 240, rows: 170 };
const KEPT_SHARE = 0.4;
/** Three seconds of arc on the ground at 36.6° north, in metres. */
const SPACING = { x: 74.6, y: 92.5 };

/** The values of a version 1 `.npy` file of little-endian 16-bit integers. */
function npyValues(file: Uint8Array): Int16Array {
  const headerLength = 10 + file[8] + 256 * file[9];
  return new Int16Array(file.slice(headerLength).buffer);
}

const heights = npyValues(unzipSync(readFileSync(process.argv[2] ?? DEBIAN_PATH))['elevation.npy']);
if (heights.length !== COLUMNS * ROWS) throw new Error(`expected ${COLUMNS} × ${ROWS} heights`);

const random = seededRandom(1);
const lines = ['x,y,z'];
for (let j = 0; j < WINDOW.rows; j++) {
  for (let i = 0; i < WINDOW.columns; i++) {
    if (random() >= KEPT_SHARE) continue;
    const [x, y] = [i * SPACING.x, (WINDOW.rows - 1 - j) * SPACING.y].map(Math.round);
    lines.push(`${x},${y},${heights[(WINDOW.top + j) * COLUMNS + WINDOW.left + i]}`);
  }
}
writeFileSync(new URL('../sample/jacksboro.csv', import.meta.url), `${lines.join('\n')}\n`);
