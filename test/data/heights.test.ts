// GDAL judges the unit of the heights in a GeoTIFF.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openPoints, toGeoTiff } from '../../src/io/index.js';
import { scratchFolder } from '../support/files.js';
import { lasFile } from '../support/las.js';
import { run } from '../support/project.js';
import { HEIGHT_SYSTEMS } from '../support/systems.js';

async function seenByGdal(input) {
  const path = join(scratchFolder(), 'a.tif');
  const axis = { start: 0, step: 1, count: 1 };
  writeFileSync(path, await toGeoTiff({ x: axis, y: axis, z: [0], crs: (await openPoints(input)).crs }));
  const { bands, coordinateSystem } = JSON.parse(await run('gdalinfo', ['-json', path]));
  const [horizontal, vertical] = coordinateSystem.wkt.split('VERTCRS');
  return { horizontal, units: [bands[0].unit, /LENGTHUNIT\["(.*?)"/.exec(vertical)?.[1]], vertical };
}

it.each(HEIGHT_SYSTEMS)('heights stated by %s', async (_, records, unit) => {
  const { horizontal, units } = await seenByGdal(lasFile([{ x: 1, y: 2, z: 3 }], { records }));
  expect(units).toEqual([unit, unit]);
  expect(horizontal).toMatch(/zone 10N/i);
});

it('a vertical system inside the projection of a real file', async () => {
  const { vertical } = await seenByGdal(join(process.env.SPLINES_DATA, 'las-formats/laspy_test1_4.las'));
  expect(vertical).toContain('NAVD88 height (ftUS)');
});
