import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { openPoints, readPoints } from '../../src/io/index.js';
import { rowsOf } from '../support/files.js';
import { LAS_OFFSET, lasFile } from '../support/las.js';

const text = (rows, header = '') => Buffer.from(`${header}${rows.map((row) => row.join(' ')).join('\n')}\n`);
const numbered = (count, more = (_) => ({})) =>
  Array.from({ length: count }, (_, i) => ({ x: 100 * i, y: 0, z: 0, ...more(i) }));
const indices = ({ x }) => Array.from(x, (value) => value - LAS_OFFSET[0]);
/** Enough rows to fill more than the first block. */
const many = (row) => Array.from({ length: 20_000 }, (_, i) => row(i));

describe('LAS', () => {
  it.each([1, 6])('point format %i gives its first or its last returns', async (format) => {
    const returns = [
      [1, 1],
      [1, 3],
      [2, 3],
      [3, 3],
      [0, 0],
      [7, 7],
    ];
    const file = lasFile(numbered(returns.length), { format });
    for (const [i, [number, count]] of returns.entries()) {
      file[375 + i * file.readUInt16LE(105) + 14] =
        format < 6 ? 0xc0 | number | (count << 3) : number | (count << 4);
    }
    expect(indices(await readPoints(file, { returns: 'first' }))).toEqual([0, 1, 4]);
    expect(indices(await readPoints(file, { returns: 'last' }))).toEqual([0, 3, 4, 5]);
  });

  it.each([
    [{}, [0, 1, 2, 3], /kept .* noise \(class 7 and 18\): 3/],
    [{ noise: 'skip' }, [0], /left out as noise \(class 7 and 18\): 3/],
    [{ noise: 'keep' }, [0, 1, 2, 3], /^$/],
    [{ noise: 'skip', classes: [2, 7] }, [0, 1, 3], /^$/],
  ])('noise under %j', async (options, kept, warning) => {
    const points = await readPoints(
      lasFile(numbered(4, (i) => ({ classification: [2, 7, 18, 7][i] }))),
      options,
    );
    expect([indices(points), points.classCounts]).toEqual([kept, { 2: 1, 7: 2, 18: 1 }]);
    expect(points.warnings.join()).toMatch(warning);
  });

  it('version 1.5 is read, and 1.6 is not', async () => {
    const file = lasFile(numbered(3), { minor: 5 });
    expect(indices(await readPoints(file))).toEqual([0, 1, 2]);
    file[25] = 6;
    await expect(openPoints(file)).rejects.toMatchObject({ code: 'unsupported-version' });
  });

  it.each([
    [3, 5, 3],
    [5, 3, 5],
    [5, 2 ** 60, 5],
    [9, 5, 5],
  ])(
    'of five records, a legacy count of %i beside %i gives %i, and a warning',
    async (legacy, full, count) => {
      const file = lasFile(numbered(5), { format: 1 });
      file.writeUInt32LE(legacy, 107);
      file.writeBigUInt64LE(BigInt(full), 247);
      const { x, warnings } = await readPoints(file);
      expect([x.length, warnings]).toEqual([count, [expect.stringMatching(/legacy count .* disagree/)]]);
    },
  );
});

describe('bounds', () => {
  const bounds = { x: [LAS_OFFSET[0] + 1, LAS_OFFSET[0] + 3], y: [LAS_OFFSET[1], LAS_OFFSET[1] + 1] };

  it('keep the points inside and on the edge, in LAS and in text', async () => {
    const file = lasFile(numbered(6, (i) => ({ y: i === 2 ? 51 : 0 })));
    for (const input of [file, text(rowsOf(await readPoints(file)), 'x y z\n')]) {
      expect(indices(await readPoints(input, { bounds }))).toEqual([1, 3]);
    }
  });

  it('leave unread the points of a file whose header puts it elsewhere', async () => {
    const file = lasFile(numbered(1000, (i) => ({ x: 1000 + i, y: i })));
    const [west, south] = LAS_OFFSET;
    for (const [i, edge] of [west + 20, west + 10, south + 20, south].entries())
      file.writeDoubleLE(edge, 179 + 8 * i);
    let farthest = 0;
    class WatchedBlob extends Blob {
      slice(from, to) {
        farthest = Math.max(farthest, to);
        return super.slice(from, to);
      }
    }
    expect((await readPoints(new WatchedBlob([file]), { bounds })).x.length).toBe(0);
    expect(farthest).toBe(375);
  });
});

describe('a stand-in for a missing height', () => {
  const heightsOf = async (z, options) => {
    const points = await readPoints(
      text(
        z.map((value, i) => [i, 0.5, value]),
        'x y z\n',
      ),
      options,
    );
    return { ...points, z: [...points.z] };
  };

  it.each([1.70141e38, Math.fround(1.70141e38), -3.4028235e38, 9.96921e36])(
    '%d is always skipped',
    async (value) => {
      expect(await heightsOf([value, 5, 6, value])).toMatchObject({
        z: [5, 6],
        skipped: 2,
        warnings: [expect.stringMatching(/skipped .*: 2/)],
      });
      expect((await heightsOf([value, 5], { placeholders: 'keep' })).z).toEqual([value, 5]);
    },
  );

  it.each([-9999, -999.25, Math.fround(-9999.9), -32768, 99999, 1e30, -Number.MAX_VALUE])(
    '%d is skipped on request',
    async (value) => {
      expect(await heightsOf([value, 5, 60], { placeholders: 'skip' })).toMatchObject({
        z: [5, 60],
        skipped: 1,
      });
      expect(await heightsOf([value, 5, 60])).toMatchObject({
        z: [value, 5, 60],
        warnings: [expect.stringMatching(/"noData"/)],
      });
    },
  );

  it('is a real depth if others lie near it, even if they come much later', async () => {
    const z = [-9999, -999, ...many((i) => -20 - (i % 9)), -9900, -9999, -32768];
    const read = await heightsOf(z, { placeholders: 'skip' });
    expect([read.skipped, read.z.toSorted((a, b) => a - b).slice(0, 5)]).toEqual([
      1,
      [-9999, -9999, -9900, -999, -28],
    ]);
    expect(read.z.length).toBe(z.length - 1);
  });

  it('is skipped in a file that holds nothing else, if other files have heights', async () => {
    const { z } = await readPoints([text([[1, 2, -9999]]), text([[3, 4, 5]])], { placeholders: 'skip' });
    expect([...z]).toEqual([5]);
  });

  it('matches noData through float32, but no other height does', async () => {
    expect((await heightsOf([Math.fround(-0.1), -0.1, -0.11], { noData: -0.1 })).z).toEqual([-0.11]);
    expect((await heightsOf([1e7, 1e7 + 0.25], { noData: 1e7 })).z).toEqual([1e7 + 0.25]);
  });
});

describe('longitudes', () => {
  const read = (longitudes, options, header = 'lon lat z\n') =>
    readPoints(
      text(
        longitudes.map((x, i) => [x, -17.5, i]),
        header,
      ),
      options,
    );

  it('across the dateline become one narrow range, in any order and across files', async () => {
    const side = (sign) =>
      fc.array(
        fc.integer({ min: 170, max: 179 }).map((x) => sign * x),
        { minLength: 1 },
      );
    const property = fc.asyncProperty(side(1), side(-1), fc.boolean(), async (east, west, westFirst) => {
      const files = (westFirst ? [west, east] : [east, west]).map((part) =>
        text(
          part.map((x) => [x, 5.5, x]),
          'lon lat z\n',
        ),
      );
      const { x, z, warnings } = await readPoints(files, { dateline: 'auto' });
      expect(Math.max(...x) - Math.min(...x)).toBeLessThanOrEqual(20);
      expect(x.every((value, i) => (value - z[i]) % 360 === 0)).toBe(true);
      expect([x.length, warnings]).toEqual([east.length + west.length, [expect.stringMatching(/dateline/)]]);
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  });

  it('stay as they are if the points turn out to go round the world', async () => {
    const longitudes = [...many((i) => (i % 2 ? 179 : -179)), 10];
    const { x, z, warnings } = await read(longitudes, { dateline: 'auto' });
    expect([new Set(z).size, warnings]).toEqual([longitudes.length, []]);
    expect(x.every((value, i) => value === longitudes[z[i]])).toBe(true);
  });

  it('only give a warning by default, or if the file does not say that they are longitudes', async () => {
    for (const points of [
      await read([179, -179]),
      await read([179, -179], { dateline: 'auto' }, 'x y z\n'),
    ]) {
      expect([[...points.x], points.warnings]).toEqual([[179, -179], [expect.stringMatching(/"dateline"/)]]);
    }
  });

  it('move to the side that the bounds are on', async () => {
    const { x } = await read([179, -179, 170], {
      dateline: 'auto',
      bounds: { x: [-182, -178], y: [-20, 0] },
    });
    expect([...x]).toEqual([-181, -179]);
  });
});
