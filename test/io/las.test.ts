import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openPoints, readPoints } from '../../src/io/index.js';
import { checkSurvivesDamage, mutations, rowsOf } from '../support/files.js';
import { epsgRecord, LAS_OFFSET, LAS_SCALE, lasFile, lasHeader, wktRecord } from '../support/las.js';

const POINTS = [
  { x: 1, y: 2, z: 3, classification: 2 },
  { x: 4, y: 5, z: 6, classification: 6 },
];

const scaled = ({ x, y, z }) => [x, y, z].map((value, axis) => value * LAS_SCALE[axis] + LAS_OFFSET[axis]);

const COMPOUND_WKT =
  'COMPD_CS["a [b",PROJCS["c",GEOGCS["d",AUTHORITY["EPSG","4171"]],AUTHORITY["EPSG","2154"]],' +
  'VERT_CS["e",AUTHORITY["EPSG","5720"]],AUTHORITY["EPSG","5698"]]';

describe('LAS', () => {
  it('gives the kept classes, less withheld points, in every version and format', async () => {
    const [x, y, z] = [fc.integer(), fc.integer(), fc.integer()];
    const points = fc.array(fc.record({ x, y, z, classification: fc.nat(31), withheld: fc.boolean() }));
    const layout = fc.record({ minor: fc.nat(4), format: fc.nat(10), extraBytes: fc.nat(9) });
    const filter = fc.option(fc.array(fc.nat(31), { minLength: 1 }), { nil: undefined });
    const property = fc.asyncProperty(points, layout, filter, async (all, options, classes) => {
      const kept = all.filter(
        (point) => !point.withheld && (classes?.includes(point.classification) ?? true),
      );
      expect(rowsOf(await readPoints(lasFile(all, options), { classes }))).toEqual(kept.map(scaled));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('gives the same points however a stream is cut, across several blocks', async () => {
    const points = Array.from({ length: 5000 }, (_, i) => ({ x: i, y: -i, z: 7 * i }));
    const file = lasFile(points, { extraBytes: 971 });
    const property = fc.asyncProperty(fc.integer({ min: 999, max: 3e6 }), async (length) => {
      async function* stream() {
        for (let at = 0; at < file.length; at += length) yield file.subarray(at, at + length);
      }
      expect(rowsOf(await readPoints(stream()))).toEqual(points.map(scaled));
    });
    await fc.assert(property, { seed: 2, numRuns: 8 });
  });

  it('warns of records that the header does not count', async () => {
    const file = Buffer.from(lasFile(POINTS, { minor: 2, format: 0 }));
    file.writeUInt32LE(1, 107);
    expect((await readPoints(file)).warnings).toEqual([expect.stringMatching(/counts 1 .* room for 2/)]);
  });

  it('reads a gzipped file', async () => {
    expect(rowsOf(await readPoints(gzipSync(lasFile(POINTS))))).toEqual(POINTS.map(scaled));
  });

  it('lists the classes in a file that lacks the wanted one', async () => {
    const { warnings } = await readPoints(lasFile(POINTS), { classes: [200] });
    expect(warnings).toEqual(['input: no point has class 200; the classes in the file are 2, 6']);
  });
});

describe('the coordinate system', () => {
  const crsOf = async (options) => (await openPoints(lasFile(POINTS, options))).crs;

  it('is the one that the header points to', async () => {
    const records = [epsgRecord(32633), wktRecord(COMPOUND_WKT)];
    expect(await crsOf({ records })).toMatchObject({ epsg: 32633, geographic: false });
    expect(await crsOf({ records, wktFlag: true })).toMatchObject({ epsg: 2154, verticalEpsg: 5720 });
  });

  it('is found after the points', async () => {
    const wkt = 'GEOGCRS["WGS 84",CS[ellipsoidal,2],ID["EPSG",4326]]';
    expect(await crsOf({ extended: [wktRecord(wkt)] })).toEqual({ epsg: 4326, geographic: true, wkt });
  });

  it('does not take the code of its datum or unit', async () => {
    const wkt =
      'PROJCS["a",GEOGCS["b",AUTHORITY["EPSG","4269"]],UNIT["foot",0.3048,AUTHORITY["EPSG","9002"]]]';
    expect(await crsOf({ records: [wktRecord(wkt)] })).toEqual({ geographic: false, wkt });
  });

  it('must be the same in all tiles', async () => {
    const [a, b] = [32633, 32634].map((code) => lasFile(POINTS, { records: [epsgRecord(code)] }));
    await expect(openPoints([a, b])).rejects.toThrow(
      'input[1] is in EPSG:32634 but input[0] is in EPSG:32633',
    );
    const { crs, warnings } = await openPoints([lasFile(POINTS), a]);
    expect(crs.epsg).toBe(32633);
    expect(warnings).toEqual(['input[0] is taken to be in the coordinate system of input[1]']);
  });
});

describe('a damaged LAS file', () => {
  const file = lasFile(POINTS, { records: [epsgRecord(32633)], extended: [wktRecord(COMPOUND_WKT)] });

  it('is refused on opening, wherever it is cut', async () => {
    for (let length = 4; length < file.length; length++) {
      await expect(openPoints(file.subarray(0, length))).rejects.toThrow(/truncated/);
    }
  });

  it('is refused on opening if it claims billions of points', async () => {
    await expect(openPoints(lasHeader(4e9, { minor: 2, format: 0 }))).rejects.toThrow(
      /claims 4000000000 points/,
    );
    await expect(openPoints(lasHeader(2 ** 60))).rejects.toMatchObject({ code: 'corrupt-file' });
  });

  it('gives points or a SplineError', () => checkSurvivesDamage(mutations(file, 260), 2000));
});
