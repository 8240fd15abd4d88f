import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openPoints, readPoints } from '../../src/io/index.js';
import { checkSurvivesDamage, mutations, rowsOf } from '../support/files.js';
import { extremes, maxDifference } from '../support/measures.js';
import { readSurvey } from '../support/surveys.js';

const data = process.env.SPLINES_DATA;
const formats = join(data, 'las-formats');

const REFUSED = {
  'pdal_1.2-no-points.las': /claims 1065 points, but it holds 0/,
  'pdal_simple-laszip-compressor-version-1.2r0.laz': /compressor 1.*decompress it first/,
  'rlas_fwf.laz': /waveforms.*decompress it first/,
};

/** The table in the folder's README, made with other software. */
const listed = readFileSync(join(formats, 'README.md'), 'utf8')
  .split('\n')
  .filter((line) => /^\| \S+\.la[sz] /.test(line))
  .map((line) => {
    const [, name, counts, box] = line.split('|').map((cell) => cell.trim());
    const [count, ground] = counts.replaceAll(',', '').match(/\d+/g).map(Number);
    return { name, count, ground, box: box.match(/-?\d+(\.\d+)?/g).map(Number) };
  });

describe('the LAS and LAZ formats', () => {
  it('are all listed', () => {
    const files = readdirSync(formats).filter((name) => name !== 'README.md');
    expect(listed.map(({ name }) => name).sort()).toEqual(files.sort());
  });

  it.each(listed.filter(({ name }) => !REFUSED[name]))('$name gives its points', async (file) => {
    const { x, y, z, warnings } = await readPoints(join(formats, file.name));
    expect([x.length, warnings]).toEqual([file.count, []]);
    expect(maxDifference([x, y, z].flatMap(extremes), file.box)).toBeLessThan(6e-4);
    const ground = await readPoints(join(formats, file.name), { classes: [2] });
    expect(ground.x.length).toBe(file.ground ?? 0);
  });

  it.each(Object.entries(REFUSED))('%s is refused with the reason', async (name, reason) => {
    await expect(openPoints(join(formats, name))).rejects.toThrow(reason);
  });
});

describe('LAZ', () => {
  const sortedRows = (points) =>
    rowsOf(points)
      .map((row) => row.map((value) => value.toFixed(2)).join())
      .sort();

  it.each([
    ['laspy_simple.laz', 'laspy_simple.las'],
    ['laspy_simple.copc.laz', 'laspy_simple.las'],
    ['laspy_extra.laz', 'laspy_extrabytes.las'],
    ['laspy_1_4_w_evlr.laz', 'laspy_1_4_w_evlr.las'],
  ])('%s has the points of %s', async (...names) => {
    const [packed, plain] = await Promise.all(names.map((name) => readPoints(join(formats, name))));
    expect(sortedRows(packed)).toEqual(sortedRows(plain));
  });

  it('gives the ground of a whole tile, across its chunks', async () => {
    const ground = await readPoints(join(data, 'lidar/ign_0292_6833.laz'), { classes: [2] });
    const expected = readSurvey(data, 'valley');
    for (const axis of ['x', 'y', 'z'])
      expect(maxDifference(ground[axis], expected[axis])).toBeLessThan(1e-6);
    expect(ground.crs.epsg).toBe(2154);
  });

  it('is read a chunk at a time', async () => {
    const lengths = [];
    class WatchedBlob extends Blob {
      slice(from, to) {
        lengths.push(to - from);
        return super.slice(from, to);
      }
    }
    const blob = new WatchedBlob([readFileSync(join(data, 'lidar/autzen_trim.laz'))]);
    expect((await readPoints(blob)).x.length).toBe(110_000);
    expect(Math.max(...lengths)).toBeLessThan(blob.size / 2);
  });

  it('leaves no handlers on the process', async () => {
    const handlers = () =>
      ['uncaughtException', 'unhandledRejection'].map((event) => process.listeners(event));
    const before = handlers();
    await readPoints(join(formats, 'laspy_simple.laz'));
    expect(handlers()).toEqual(before);
  });

  describe.each(['laspy_simple.laz', 'laspy_1_4_w_evlr.laz', 'laspy_simple.copc.laz'])(
    '%s, damaged,',
    (name) => {
      const file = readFileSync(join(formats, name));

      it('is refused on opening if it is cut short', async () => {
        for (const share of [0.05, 0.3, 0.6, 0.9]) {
          await expect(openPoints(file.subarray(0, share * file.length))).rejects.toThrow(/truncated/);
        }
      });

      it('is refused on opening if it claims billions of points', async () => {
        const copy = Buffer.from(file);
        copy.writeUInt32LE(4e9, copy[25] === 4 ? 247 : 107);
        await expect(openPoints(copy)).rejects.toThrow(/claims 4000000000 points/);
      });

      it('gives points or a SplineError', () =>
        checkSurvivesDamage(mutations(file, file.readUInt32LE(96) + 100), 30));
    },
  );
});

describe('real text', () => {
  it('a gzipped survey is read exactly', async () => {
    const points = await readPoints(join(data, 'surveys/baja.xyz.gz'));
    const expected = readSurvey(data, 'baja');
    for (const axis of ['x', 'y', 'z']) expect(maxDifference(points[axis], expected[axis])).toBe(0);
  });

  it('the gravity stations need a choice of z', async () => {
    const path = join(data, 'text/southern_africa_gravity.csv');
    await expect(openPoints(path)).rejects.toThrow(/"height_sea_level_m", "gravity_mgal".*"columns"/);
    const points = await readPoints(path, { columns: ['longitude', 'latitude', 'gravity_mgal'] });
    expect([points.x.length, rowsOf(points)[0]]).toEqual([14_359, [18.34444, -34.12971, 979656.12]]);
  });
});
