// Evaluates a fit of the sample into a cloud-optimised GeoTIFF, and reports the time, the size and the memory.
// Usage: npm run bench -- geotiff [MILLIONS_OF_PIXELS = 1000]
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createEngine } from '../../src/index.js';
import { coveringGrid, openPoints, type RasterGrid, saveGeoTiff } from '../../src/io/index.js';

const [millions = 1000] = process.argv.slice(2).map(Number);
const engine = await createEngine({ backend: 'cpu', workers: 0 });
const { spline } = await engine.fitScattered(await openPoints('sample/jacksboro.csv'));
const [width, height] = [spline.domain.x, spline.domain.y].map(([min, max]) => max - min);
const grid = coveringGrid(spline.domain, Math.sqrt((width * height) / (1e6 * millions)));
const z = async (part: RasterGrid) => (await engine.evaluateGrid(spline, part, { outside: 'clamp' })).value;

const folder = mkdtempSync(join(tmpdir(), 'splines-'));
try {
  const [path, start] = [join(folder, 'large.tif'), performance.now()];
  await saveGeoTiff({ ...grid, z }, path);
  const seconds = (performance.now() - start) / 1000;
  console.log(
    `Raster  ${grid.x.count} × ${grid.y.count} pixels, ${(statSync(path).size / 1e6).toFixed(0)} MB`,
  );
  console.log(`Time    ${seconds.toFixed(1)} s, ${(millions / seconds).toFixed(1)} million pixels a second`);
  console.log(`Memory  ${(process.resourceUsage().maxRSS / 1024).toFixed(0)} MiB at the peak`);
} finally {
  engine.destroy();
  rmSync(folder, { recursive: true });
}
