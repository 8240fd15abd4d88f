import { WebIO } from '@gltf-transform/core';
import { fromArrayBuffer } from 'geotiff';
import { validateBytes } from 'gltf-validator';
import { describe, expect, it } from 'vitest';
import { rasterGrid, toEsriAscii, toGeoTiff, toGlb, toXyz } from '../../src/io/index.js';

/** South up, as grids are by default. */
const RASTER = {
  x: { start: 100.1, step: 0.2, count: 3 },
  y: { start: 50.1, step: 0.2, count: 2 },
  z: [1, 2, NaN, 4, 5.5, 6],
};

const text = (bytes) => new TextDecoder().decode(bytes);
const imageOf = async (raster) => (await fromArrayBuffer((await toGeoTiff(raster)).buffer)).getImage();

describe('rasterGrid', () => {
  it('holds the pixels whose centres are in the domain, with edges on whole steps', () => {
    expect(rasterGrid({ x: [10.9, 17.2], y: [-3, 2.9] }, 2)).toEqual({
      x: { start: 11, step: 2, count: 4 },
      y: { start: 1, step: -2, count: 3 },
    });
    expect(rasterGrid({ x: [0.25, 2.25], y: [0, 1] }, 1, [0.25, 1]).x).toEqual({
      start: 0.75,
      step: 1,
      count: 2,
    });
  });

  it('refuses a resolution that gives no pixel, or too many', () => {
    expect(() => rasterGrid({ x: [0, 1], y: [0, 1] }, 5)).toThrow(/resolution must be small enough/);
    expect(() => rasterGrid({ x: [0, 1], y: [0, 1] }, 1e-6)).toThrow(/1000000 × 1000000 pixels/);
  });
});

describe('GeoTIFF', () => {
  it('is north up, with its corner half a pixel from the first value', async () => {
    const image = await imageOf(RASTER);
    expect([...(await image.readRasters())[0]]).toEqual([4, 5.5, 6, 1, 2, NaN]);
    expect(image.getBoundingBox()).toEqual([100, 50, 100.6, 50.4].map((edge) => expect.closeTo(edge, 10)));
    expect(image.getGDALNoData()).toBeNaN();
  });

  it('keeps every value across strips', async () => {
    const z = Float32Array.from({ length: 301 * 200 }, (_, i) => i);
    const image = await imageOf({
      x: { start: 0, step: 1, count: 301 },
      y: { start: 0, step: -1, count: 200 },
      z,
    });
    expect((await image.readRasters())[0]).toEqual(z);
  });

  it.each([
    [
      { epsg: 2154, verticalEpsg: 5720 },
      { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: 2154, VerticalCSTypeGeoKey: 5720 },
    ],
    [
      { epsg: 4326, geographic: true },
      { GTModelTypeGeoKey: 2, GeographicTypeGeoKey: 4326 },
    ],
    [{ wkt: 'GEOGCS["a",AUTHORITY["EPSG","4269"]]' }, { GTModelTypeGeoKey: 2, GeographicTypeGeoKey: 4269 }],
    [{ wkt: 'PROJCS["a"]' }, { GTModelTypeGeoKey: 32767, PCSCitationGeoKey: 'ESRI PE String = PROJCS["a"]' }],
    [
      { geoKeys: { 1025: 2, 1026: 'mine', 3072: 32767, 3082: [5e5] } },
      {
        GTModelTypeGeoKey: 1,
        GTCitationGeoKey: 'mine',
        ProjectedCSTypeGeoKey: 32767,
        ProjFalseEastingGeoKey: 5e5,
      },
    ],
  ])('carries the system %j', async (crs, keys) => {
    expect((await imageOf({ ...RASTER, crs })).getGeoKeys()).toEqual({ ...keys, GTRasterTypeGeoKey: 1 });
  });

  it('refuses a height that float32 cannot hold', async () => {
    await expect(toGeoTiff({ ...RASTER, z: [1, 2, 3, 1e39, 5, 6] })).rejects.toThrow(/1e\+39 at x = 100.1/);
  });
});

describe('text rasters', () => {
  it('ESRI ASCII gives the corner, and the rows from the north', async () => {
    expect(text(await toEsriAscii(RASTER))).toBe(
      'ncols 3\nnrows 2\nxllcorner 100\nyllcorner 50\ncellsize 0.2\nNODATA_value -9999\n4 5.5 6\n1 2 -9999\n',
    );
  });

  it('ESRI ASCII keeps its no-data value clear of the heights', async () => {
    expect(text(await toEsriAscii({ ...RASTER, z: [1, 2, NaN, -9999, 5, 6] }))).toContain(
      'NODATA_value -99999\n-9999 5 6\n1 2 -99999\n',
    );
  });

  it('ESRI ASCII refuses oblong pixels', async () => {
    await expect(toEsriAscii({ ...RASTER, y: { ...RASTER.y, step: 1 } })).rejects.toThrow(/square pixels/);
  });

  it('XYZ lists the centres of the pixels with data', async () => {
    expect(text(await toXyz(RASTER))).toBe(
      '100.1 50.3 4\n100.3 50.3 5.5\n100.5 50.3 6\n100.1 50.1 1\n100.3 50.1 2\n',
    );
  });
});

describe('GLB', () => {
  const mesh = {
    origin: [292000.5, 6833000.25, 40],
    positions: Float32Array.of(0, 0, 1, 1, 0, 1, 0, 1, 1),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1),
    uvs: Float32Array.of(0, 0, 1, 0, 0, 1),
    indices: Uint32Array.of(0, 1, 2),
  };

  it('is valid, turns z up into y up, and keeps the origin', async () => {
    const bytes = await toGlb(mesh);
    expect((await validateBytes(bytes)).issues).toMatchObject({ numErrors: 0, numWarnings: 0 });
    const [node] = (await new WebIO().readBinary(bytes)).getRoot().listNodes();
    expect(node.getWorldMatrix().slice(8, 11)).toEqual([0, 1, 0].map((value) => expect.closeTo(value)));
    expect(node.getExtras()).toEqual({ origin: mesh.origin });
    expect(node.getMesh().listPrimitives()[0].getAttribute('POSITION').getArray()).toEqual(mesh.positions);
  });

  it.each([
    [{ indices: Uint32Array.of(0, 1, 3) }, /indices\[2\] must be below 3/],
    [{ indices: new Uint32Array(0) }, /indices.length/],
    [{ normals: new Float32Array(6) }, /normals has 6 values for 3 vertices/],
    [{ positions: mesh.positions.with(4, NaN) }, /positions\[4\]/],
  ])('refuses a mesh that would make an invalid file', async (change, message) => {
    await expect(toGlb({ ...mesh, ...change })).rejects.toThrow(message);
  });
});
