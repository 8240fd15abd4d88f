import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import type { PointSource } from 'webgpu-splines';
import {
  type ColumnChoice,
  type CoordinateSystem,
  type Delimiter,
  type GeoKeys,
  type GlbMesh,
  openPoints,
  type PointArrays,
  type PointFile,
  type PointFileDetails,
  type PointFileSource,
  type PointInput,
  type Raster,
  type ReadOptions,
  rasterGrid,
  readPoints,
  type ShadedImage,
  type ShadeOptions,
  shade,
  toEsriAscii,
  toGeoTiff,
  toGlb,
  toPng,
  toXyz,
} from 'webgpu-splines/io';
import { areTexts, awkwardText, JOB, lasFile, near, POINTS, startOf, UNIT } from './support.js';
import { SURFACE } from './surfaces.js';

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

async function checkReading(path: string): Promise<void> {
  const las = lasFile();
  writeFileSync(path, las);
  const blob = new Blob([las]);
  const inputs: PointInput[] = [
    las,
    las.buffer,
    blob,
    blob.stream(),
    Readable.from([las]),
    path,
    pathToFileURL(path),
  ];
  for (const input of inputs) {
    const read: PointArrays & PointFileDetails = await readPoints(input, { classes: [2], ...JOB });
    for (const axis of ['x', 'y', 'z'] as const) near(read[axis], POINTS[axis], 1e-6);
    const [file]: readonly PointFile[] = read.files;
    assert.deepEqual(
      [typeof file.name, file.format, file.count, read.crs?.epsg],
      ['string', 'las', 403, 2154],
    );
    assert.equal(read.crs?.geoKeys?.[3072], 2154);
    areTexts(read.warnings);
  }
  const source: PointFileSource = await openPoints([path, blob], JOB);
  let count = 0;
  for await (const { z } of (source satisfies PointSource)()) count += z.length;
  assert.deepEqual([count, source.files.length, source.skipped, source.crs?.epsg], [806, 2, 0, 2154]);
  areTexts(source.warnings);

  const byName: readonly ColumnChoice[] = ['e', 'n', 'h'];
  for (const columns of [byName, { x: 3, y: 4, z: 2 }]) {
    const options: ReadOptions = { columns, delimiter: ';', decimal: ',', skipLines: 1, noData: -77 };
    const read = await readPoints(utf8(awkwardText()), options);
    near(read.z, POINTS.z);
    assert.deepEqual([read.skipped, read.files[0].format, read.crs], [1, 'text', undefined]);
  }
  for (const delimiter of ['\t', ';', '|', ',', ' '] satisfies Delimiter[]) {
    near(
      (await readPoints(utf8('1 2 3.5\n4 5 6\n'.replaceAll(' ', delimiter)), { delimiter, decimal: '.' })).z,
      [3.5, 6],
    );
  }
  const formats: PointFile['format'][] = ['las', 'laz', 'copc', 'text'];
  assert.ok(formats.includes(source.files[0].format));
}

async function checkWriting(): Promise<void> {
  const grid = rasterGrid(UNIT, 0.25, [0, 1]);
  near([Math.abs(grid.x.step), Math.abs(rasterGrid(UNIT, 0.5).y.step)], [0.25, 0.5]);
  const raster: Raster = { ...grid, z: SURFACE.evaluateGrid(grid, { outside: 'clamp' }).value };
  const geoKeys: GeoKeys = { 1024: 1, 3072: 2154 };
  const wkt =
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]';
  const systems: CoordinateSystem[] = [
    { epsg: 2154, verticalEpsg: 5720, geographic: false },
    { geoKeys },
    { wkt, epsg: 4326, geographic: true },
  ];
  for (const crs of systems) assert.match(startOf(await toGeoTiff({ ...raster, crs }, JOB), 2), /II|MM/);
  assert.ok(new Blob([await toGeoTiff(raster)]).size > 0);
  assert.match(startOf(await toEsriAscii(raster, JOB), 5), /ncols/i);
  near((await readPoints(await toXyz(raster, JOB))).z.toSorted(), Float64Array.from(raster.z).sort(), 1e-5);

  const look: ShadeOptions = { azimuth: 90, altitude: 30, exaggeration: 2, colors: 'gray', range: [0, 20] };
  const { width, height, data }: ShadedImage = shade(raster, look);
  near([width, height, data.length], [grid.x.count, grid.y.count, 4 * raster.z.length]);
  assert.notDeepEqual(shade(raster, { colors: 'terrain' }).data, data);
  assert.equal(startOf(await toPng(raster, { ...look, ...JOB }), 4), '\x89PNG');

  const mesh: GlbMesh = {
    origin: [1, 2, 3],
    positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1),
    indices: Uint16Array.of(0, 1, 2),
  };
  for (const each of [mesh, { ...mesh, uvs: new Float32Array(6), indices: Uint32Array.of(0, 1, 2) }]) {
    assert.equal(await toGlb(each).then((bytes: Uint8Array<ArrayBuffer>) => startOf(bytes, 4)), 'glTF');
  }
}

export async function checkFiles(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'released-'));
  await checkReading(join(folder, 'points.las')).finally(() => rmSync(folder, { recursive: true }));
  await checkWriting();
}
