// Reads a saved tiled spline by the rules of docs/spline-format.md alone. The fixture must open for ever.
import { readFileSync } from 'node:fs';

import { expect, it } from 'vitest';
import { crc32 } from '../../src/core/serial/crc32.js';
import { deserialize, TriangularSpline } from '../../src/index.js';
import { openTiled, saveTiled } from '../../src/io/index.js';
import { collected } from '../support/collected.js';
import { maxDifference } from '../support/measures.js';
import { wholeLevel } from './support.js';

/** A fit of `ground` at four sites, in tiles of 8 cells a side, which lack neighbours in every way. */
const FILE = readFileSync(new URL('fixtures/tiled.spline', import.meta.url));
const ground = (x, y) => 300 + Math.sin((x - 1000) / 9) + Math.cos((y - 2000) / 7);

function parse(file) {
  const checksum = (from, to) => expect(file.readUInt32LE(to - 4)).toBe(crc32(file.subarray(from, to - 4)));
  expect([file.toString('latin1', 0, 8), file.readUInt32LE(8)]).toEqual(['\x89SPLINE\n', 2]);
  const [nx, ny, xmin, xmax, ymin, ymax, ...limits] = [0, 1, 2, 3, 4, 5, 6, 7].map((i) =>
    file.readDoubleLE(24 + 8 * i),
  );
  expect(limits).toEqual([-Infinity, Infinity]);
  let at = 88;
  const word = () => {
    at += 4;
    return file.readUInt32LE(at - 4);
  };
  const levels = Array.from({ length: file.readUInt32LE(12) }, (_, level) => {
    const cells = [nx, ny].map((count) => Math.ceil(count / 2 ** level));
    const side = word();
    const tiles = Array.from({ length: word() }, () => ({ column: word(), row: word() }));
    const domain = {
      x: [xmin, xmin + ((xmax - xmin) / nx) * 2 ** level * cells[0]],
      y: [ymin, ymin + ((ymax - ymin) / ny) * 2 ** level * cells[1]],
    };
    return { cells, domain, side, tiles };
  });
  at = Number(file.readBigUInt64LE(16));
  checksum(0, at);
  let number = 0;
  for (const { cells, side, tiles } of levels.toReversed()) {
    for (const tile of tiles) {
      const [w, h] = [tile.column, tile.row].map((place, axis) => Math.min(side, cells[axis] - place * side));
      const start = at;
      const node = (i, j) => start + 16 + 20 * ((j - tile.row * side) * (w + 1) + i - tile.column * side);
      tile.number = (i, j, k) =>
        file.readFloatLE(node(i, j) + 4 * k) * file.readDoubleLE(start + 8) +
        (k === 0 ? file.readDoubleLE(start) : 0);
      tile.covers = (i, j) => file[start + 16 + 20 * (w + 1) * (h + 1) + (j % side) * w + (i % side)];
      at += 8 * Math.ceil((16 + 20 * (w + 1) * (h + 1) + w * h) / 8) + 8;
      expect(file.readUInt32LE(at - 8)).toBe(number++);
      checksum(start, at);
    }
  }
  expect(at).toBe(file.length);
  return levels;
}

function splineOf({ cells, domain, side, tiles }, coarser) {
  const tileOf = (...cell) => {
    const [column, row] = cell.map((index, axis) =>
      Math.floor(Math.max(0, Math.min(index, cells[axis] - 1)) / side),
    );
    return tiles.find((tile) => tile.column === column && tile.row === row);
  };
  const [hx, hy] = [domain.x, domain.y].map(([min, max], axis) => (max - min) / cells[axis]);
  const coarse = (i, j) => {
    const point = { x: [domain.x[0] + i * hx], y: [domain.y[0] + j * hy] };
    const { value, dx, dy } = coarser.evaluate(point, { derivatives: 1, outside: 'clamp' });
    return { z: value[0], dx: dx[0] * hx, dy: dy[0] * hy };
  };
  const inherited = [
    (i, j) => coarse(i, j).z,
    (i, j) => coarse(i, j).dx / 3,
    (i, j) => coarse(i, j).dy / 3,
    (i, j) => coarse(i + 0.5, j).dy / 3 - (coarse(i, j).dy + coarse(i + 1, j).dy) / 12,
    (i, j) => coarse(i, j + 0.5).dx / 3 - (coarse(i, j).dx + coarse(i, j + 1).dx) / 12,
  ];
  const [coefficients, coverage] = [[], []];
  for (let j = 0; j <= cells[1]; j++) {
    for (let i = 0; i <= cells[0]; i++) {
      const [own, left, below, across] = [
        tileOf(i, j),
        tileOf(i - 1, j),
        tileOf(i, j - 1),
        tileOf(i - 1, j - 1),
      ];
      const all = own && left && below && across;
      const counts = [all, all, all, own && below, own && left];
      coefficients.push(...counts.map((count, k) => (count ? own.number(i, j, k) : inherited[k](i, j))));
      if (i < cells[0] && j < cells[1]) coverage.push(own?.covers(i, j) ?? 0);
    }
  }
  return new TriangularSpline({
    domain,
    cells,
    smoothness: 1,
    coefficients,
    coverage: Uint8Array.from(coverage),
  });
}

it('opens the fixture as the documented rules read it, on every level', async () => {
  const [levels, opened] = [parse(FILE), await openTiled(FILE)];
  expect([opened.cells, opened.levels, opened.domain]).toEqual([
    [45, 27],
    7,
    { x: [1000, 1090], y: [2000, 2054] },
  ]);
  expect(levels[0].tiles.length).toBe(15);
  const grid = { x: { start: 1000, step: 0.6, count: 151 }, y: { start: 2000, step: 0.6, count: 91 } };
  let spline: TriangularSpline;
  for (let level = levels.length - 1; level >= 0; level--) {
    spline = splineOf(levels[level], spline);
    const window = await wholeLevel(opened, level);
    expect(maxDifference(window.evaluateGrid(grid).value, spline.evaluateGrid(grid).value)).toBeLessThan(
      1e-10,
    );
    expect(window.coverage).toEqual(spline.coverage);
  }
  expect([spline.at(1005, 2006), spline.at(1085, 2049)]).toEqual(
    [ground(1005, 2006), ground(1085, 2049)].map((z) => expect.closeTo(z, 2)),
  );
});

it('saves the fixture again byte for byte', async () => {
  const opened = await openTiled(FILE);
  expect(FILE.equals(await collected((stream) => saveTiled(opened, stream)))).toBe(true);
});

it('tells a caller of deserialize what opens it', () => {
  expect(() => deserialize(FILE)).toThrow(/it is tiled; open it with openTiled/);
});
