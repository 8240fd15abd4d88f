// GDAL (Debian's gdal-bin and python3-gdal) judges the cloud-optimised GeoTIFFs.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { coveringGrid, saveGeoTiff } from '../../src/io/index.js';
import { scratchFolder } from '../support/files.js';
import { run } from '../support/project.js';

const VALIDATOR = ['-m', 'osgeo_utils.samples.validate_cloud_optimized_geotiff', '--full-check=yes'];

it.each([
  ['one tile', 300, false, 'COG'],
  ['some blank tiles', 2501, false, 'COG'],
  ['a BigTIFF', 2501, true, 'COG'],
  ['ten thousand blank tiles', 50_001, false, undefined],
])('GDAL validates and reads %s', async (_, side, bigTiff, layout) => {
  const path = join(scratchFolder(), 'a.tif');
  const raster = {
    ...coveringGrid({ x: [0, side], y: [0, side] }, 1),
    crs: { epsg: 2154 },
    mayHaveData: ({ x, y }) => x[1] > side - 600 && y[0] < 600,
    z: ({ x, y }) =>
      new Float64Array(x.count * y.count).map(
        (_, k) => x.start + (k % x.count) - 2 * (y.start - Math.floor(k / x.count)),
      ),
  };
  await saveGeoTiff(raster, path, { bigTiff });

  const verdict = await run('/usr/bin/python3', [...VALIDATOR, path]);
  expect(verdict).toContain('is a valid cloud optimized GeoTIFF');
  expect(verdict).not.toContain('warnings');
  expect(JSON.parse(await run('gdalinfo', ['-json', path])).metadata.IMAGE_STRUCTURE.LAYOUT).toBe(layout);
  const at = async (x, y) =>
    (await run('gdallocationinfo', ['-valonly', '-geoloc', path, `${x}`, `${y}`])).trim();
  expect(Number(await at(side - 0.5, 10.5))).toBe(side - 21.5);
  if (side > 1024) expect(await at(0.5, side - 0.5)).toBe('nan');
});
