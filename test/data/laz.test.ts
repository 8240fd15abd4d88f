// The LAZ decoder against laz-perf on real files, and reading in part.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'laz-perf';
import { expect, it } from 'vitest';
import { readPoints } from '../../src/io/index.js';
import { rowsOf } from '../support/files.js';
import { extremes } from '../support/measures.js';
import { expectSamePoints } from '../support/same-points.js';

const data = process.env.SPLINES_DATA;

/** A LAZ file as LAS without its variable-length records, decoded by laz-perf. */
async function decompressWithLazPerf(laz) {
  const library = await create();
  const [input, reader] = [library._malloc(laz.length), new library.LASZip()];
  library.HEAPU8.set(laz, input);
  reader.open(input, laz.length);
  const [headerSize, length] = [laz.readUInt16LE(94), reader.getPointLength()];
  const las = Buffer.alloc(headerSize + reader.getCount() * length);
  laz.copy(las, 0, 0, headerSize);
  las.writeUInt32LE(headerSize, 96);
  las.writeUInt32LE(0, 100);
  las[104] &= 0x3f;
  if (headerSize > 243) las.writeUInt32LE(0, 243);
  const record = library._malloc(length);
  for (let at = headerSize; at < las.length; at += length) {
    reader.getPoint(record);
    las.set(library.HEAPU8.subarray(record, record + length), at);
  }
  return las;
}

it.each([
  'lidar/autzen_trim.laz',
  'lidar/ign_0292_6833.laz',
  'lidar/lone_star.copc.laz',
  'las-formats/ign_lareunion.laz',
  'las-formats/laspy_extra.laz',
])('%s has the points that laz-perf finds', async (name) => {
  const laz = readFileSync(join(data, name));
  await expectSamePoints(laz, await decompressWithLazPerf(laz));
});

it.each(['lidar/lone_star.copc.laz', 'las-formats/laspy_simple_with_page.copc.laz'])(
  'the bounds give all their points from a part of %s',
  async (name) => {
    let read = 0;
    class WatchedBlob extends Blob {
      slice(from, to) {
        read += to - from;
        return super.slice(from, to);
      }
    }
    const blob = new WatchedBlob([readFileSync(join(data, name))]);
    const all = await readPoints(blob);
    const part = (values, [from, to]) => {
      const [low, high] = extremes(values);
      return [low + from * (high - low), low + to * (high - low)];
    };
    for (const [across, up] of [
      [
        [0, 0.3],
        [0.1, 0.4],
      ],
      [
        [0.7, 1],
        [0.6, 0.9],
      ],
    ]) {
      const bounds = { x: part(all.x, across), y: part(all.y, up) };
      const inside = rowsOf(all).filter(
        ([x, y]) => x >= bounds.x[0] && x <= bounds.x[1] && y >= bounds.y[0] && y <= bounds.y[1],
      );
      read = 0;
      expect(String(rowsOf(await readPoints(blob, { bounds })))).toBe(String(inside));
      expect(inside.length).toBeGreaterThan(20);
      expect(read).toBeLessThan(0.8 * blob.size);
    }
  },
);
