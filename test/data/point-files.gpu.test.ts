// The readers and writers in a browser. No shader runs here.
import { expect, it } from 'vitest';
import { readPoints, toGeoTiff, toGlb } from '../../src/io/index.js';
import { maxDifference } from '../support/measures.js';
import { fetchData, loadSurvey } from '../support/page-data.js';

it('a page reads LAZ from a File, and gzipped text from a URL', async () => {
  const file = new File([await (await fetchData('lidar/ign_0292_6833.laz')).blob()], 'tile.laz');
  const expected = await loadSurvey('valley');
  const laz = await readPoints(file, { classes: [2] });
  expect(laz).toMatchObject({ files: [{ name: 'tile.laz', format: 'laz' }], crs: { epsg: 2154 } });
  for (const points of [laz, await readPoints('/data-folder/surveys/valley.xyz.gz')]) {
    for (const axis of ['x', 'y', 'z'])
      expect(maxDifference(points[axis], expected[axis])).toBeLessThan(1e-6);
  }
});

it('a page writes GeoTIFF and GLB', async () => {
  const axis = { start: 0, step: 1, count: 1 };
  const tiff = await toGeoTiff({ x: axis, y: axis, z: [1.5] });
  expect(new Float32Array(tiff.slice(-4).buffer)[0]).toBe(1.5);
  const vectors = Float32Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  const glb = await toGlb({
    origin: [0, 0, 0],
    positions: vectors,
    normals: vectors,
    indices: Uint32Array.of(0, 1, 2),
  });
  expect(new TextDecoder().decode(glb.subarray(0, 4))).toBe('glTF');
});
