import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { crc32 } from '../../src/core/serial/crc32.js';
import { interpolateCurve, SplineError, serialize } from '../../src/index.js';
import { openTiled, saveTiled } from '../../src/io/index.js';
import { collected } from '../support/collected.js';
import { mutations, scratchFolder } from '../support/files.js';
import { fitInSmallTiles, heightsAt, sites, wholeLevel } from '../tiled/support.js';

const [SOUTH_WEST, NORTH_EAST] = [
  { x: [3], y: [3] },
  { x: [157], y: [97] },
];
const points = sites(
  [
    [0, 0],
    [30, 0],
    [120, 60],
  ],
  40,
  3000,
);
const { spline } = fitInSmallTiles(points, { cells: [160, 100], smoothing: 0.1 });
const file = await collected((stream) => saveTiled(spline, stream));

it('opens what it saved, exactly, from a path or a blob', async () => {
  const path = join(scratchFolder(), 'a.spline');
  await saveTiled(spline, path);
  for (const input of [path, new Blob([file])]) {
    const again = await openTiled(input);
    expect([again.domain, again.cells, again.levels]).toEqual([spline.domain, spline.cells, spline.levels]);
    for (const level of [0, 3]) {
      const [a, b] = await Promise.all(
        [again, spline].map(async (each) => serialize(await wholeLevel(each, level))),
      );
      expect(Buffer.compare(a, b)).toBe(0);
    }
    await again.close();
    await expect(wholeLevel(again)).rejects.toThrow(/closed/);
  }
});

it('asks a server only for the tiles that are needed, and for neighbours at once', async () => {
  const lengths = [];
  const server = createServer(({ headers }, response) => {
    const [from, to] = headers.range.match(/\d+/g).map(Number);
    const part = file.subarray(from, to + 1);
    lengths.push(part.length);
    response
      .writeHead(206, { 'content-range': `bytes ${from}-${from + part.length - 1}/${file.length}` })
      .end(part);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const remote = await openTiled(`http://127.0.0.1:${server.address().port}/a.spline`);
  expect(lengths.splice(0)).toHaveLength(1);
  expect(await heightsAt(remote, NORTH_EAST)).toEqual(await heightsAt(spline, NORTH_EAST));
  expect(lengths.splice(0)).toEqual([expect.toSatisfy((length) => length < file.length / 50)]);
  await remote.window(0, { left: 2, bottom: 2, right: 60, top: 28 });
  expect(lengths).toHaveLength(1);
});

it.each([
  ['damaged', (bytes) => bytes.with(-100, bytes.at(-100) ^ 1), /tile \(9, 6\) of level 0 is damaged/],
  [
    'truncated',
    (bytes) => bytes.subarray(0, -1),
    /truncated: it ends before the end of tile \(9, 6\) of level 0/,
  ],
])('refuses only the tile that is %s', async (_, spoil, message) => {
  const spoiled = await openTiled(spoil(file));
  expect(await heightsAt(spoiled, SOUTH_WEST)).toEqual(await heightsAt(spline, SOUTH_WEST));
  await expect(heightsAt(spoiled, { x: [158], y: [99] })).rejects.toMatchObject({
    code: 'corrupt-file',
    message: expect.stringMatching(message),
  });
});

it('refuses a damaged head with a SplineError, even under a right checksum', async () => {
  const headLength = Buffer.from(file).readUInt32LE(16);
  let refusals = 0;
  const property = fc.asyncProperty(
    mutations(file.subarray(0, headLength)),
    fc.boolean(),
    async (head, reseal) => {
      const bytes = Buffer.concat([head, file.subarray(headLength)]);
      if (reseal) bytes.writeUInt32LE(crc32(bytes.subarray(0, headLength - 4)), headLength - 4);
      const result = await openTiled(bytes)
        .then((opened) => heightsAt(opened, SOUTH_WEST))
        .catch((error) => error);
      if (result instanceof SplineError) refusals++;
      else if (reseal) expect(result).toBeInstanceOf(Float64Array);
      else expect(bytes.equals(file)).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
  expect(refusals).toBeGreaterThan(150);
});

it('says what other files and splines need', async () => {
  const curve = interpolateCurve({ x: [0, 1, 2, 3], y: [0, 1, 4, 9] });
  await expect(openTiled(serialize(curve))).rejects.toThrow(/not tiled; read it with deserialize/);
  await expect(openTiled(new Blob(['1 2 3']))).rejects.toThrow(/not a saved spline/);
  await expect(openTiled(file.with(8, 3))).rejects.toMatchObject({ code: 'unsupported-version' });
  await expect(saveTiled(curve, new WritableStream())).rejects.toThrow(/must be a TiledSpline.*serialize/);
});
