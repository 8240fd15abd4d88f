// GDAL (Debian's gdal-bin) judges where GeoJSON lies.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { toGeoJson } from '../../src/io/index.js';
import { scratchFolder } from '../support/files.js';
import { run } from '../support/project.js';

const LOCAL = '+proj=laea +lat_0=12.5 +lon_0=34 +x_0=1000 +y_0=2000 +datum=WGS84';

it.each([
  ['a projected code', async () => ({ epsg: 2154 }), [700_000, 6_600_000], [3, 46.5]],
  ['a geographic code', async () => ({ epsg: 4258, geographic: true }), [3, 46.5], [3, 46.5]],
  ['degrees', async () => ({ geographic: true }), [3, 46.5], [3, 46.5]],
  [
    'text alone',
    async () => ({ wkt: (await run('gdalsrsinfo', ['-o', 'wkt1', LOCAL])).trim() }),
    [1000, 2000],
    [34, 12.5],
  ],
])('GDAL places GeoJSON whose system is %s', async (_, system, position, degrees) => {
  const path = join(scratchFolder(), 'a.geojson');
  const geometry = { type: 'LineString', coordinates: [position, position] };
  const features = [{ type: 'Feature', properties: { level: 5 }, geometry }];
  writeFileSync(path, await toGeoJson({ features }, { crs: await system() }));
  const placed = JSON.parse(
    await run('ogr2ogr', ['-f', 'GeoJSON', '-t_srs', 'EPSG:4326', '/vsistdout/', path]),
  );
  expect(placed.features[0].geometry.coordinates[0]).toEqual(
    degrees.map((angle) => expect.closeTo(angle, 6)),
  );
});
