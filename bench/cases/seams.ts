// Grids `valley` whole and in four parts, with several buffers, and compares the steps across the seams.
// Usage: npm run bench -- seams DATA_FOLDER [RESOLUTION = 1]. It needs GDAL.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ROOT } from '../../test/support/project.js';
import { readGeoTiff, stepsAtSeams } from '../../test/support/seams.js';

const [data, resolution = '1'] = process.argv.slice(2);
if (!data) throw new Error('give the folder that holds surveys/');
const [WEST, SOUTH, SIDE] = [292_000, 6_832_000, 1000];
const folder = mkdtempSync(join(tmpdir(), 'splines-'));

function grid(name: string, x: number, y: number, side: number, buffer: number): string {
  const area = ['--bounds', `${x},${y},${x + side},${y + side}`, '--buffer', `${buffer}`];
  const args = ['fit', resolve(data, 'surveys/valley.xyz.gz'), '-r', resolution, ...area, '-o', name];
  execFileSync(process.execPath, [join(ROOT, 'dist/cli/main.js'), ...args], { cwd: folder, stdio: 'pipe' });
  return name;
}

try {
  const whole = stepsAtSeams(await readGeoTiff(join(folder, grid('whole.tif', WEST, SOUTH, SIDE, 0))));
  console.log(`One fit      RMS step ${whole.rms.toFixed(4)}, largest ${whole.max.toFixed(3)}`);
  for (const buffer of [0, 50, 100]) {
    const half = SIDE / 2;
    const parts = [0, 1, 2, 3].map((k) =>
      grid(`${k}.tif`, WEST + (k & 1) * half, SOUTH + (k >> 1) * half, half, buffer),
    );
    execFileSync('gdalwarp', ['-q', '-overwrite', ...parts, 'joined.tif'], { cwd: folder });
    const { rms, max } = stepsAtSeams(await readGeoTiff(join(folder, 'joined.tif')));
    const ratios = `RMS step ${(rms / whole.rms).toFixed(3)}×, largest ${(max / whole.max).toFixed(3)}×`;
    console.log(`--buffer ${String(buffer).padEnd(3)} ${ratios}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
