// From a LAZ file of 10.4 million points to a GeoTIFF of its ground: the whole command beside PDAL's.
// The file is a 6 × 6 mosaic of lidar/ign_0292_6833.laz. It needs GNU time, and `pdal` on the path or in $PDAL.
// Usage: npm run bench -- cold-laz DATA_FOLDER [runs = 5]
import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { extremes } from '../../test/support/measures.js';
import { compareProcesses, inScratchFolder, ours } from '../peers/processes.js';

const PDAL = process.env.PDAL ?? 'pdal';
const SIDE = 6;

/** Writes copies of the records of a LAS 1.4 file, mirrored in odd columns and rows so that the ground is whole. */
function writeMosaic(tile: Buffer, path: string): void {
  const [start, length] = [tile.readUInt32LE(96), tile.readUInt16LE(105)];
  const count = Number(tile.readBigUInt64LE(247));
  const header = Buffer.from(tile.subarray(0, start));
  header.writeBigUInt64LE(BigInt(count * SIDE ** 2), 247);
  header.writeUInt32LE(0, 243);
  writeFileSync(path, header);
  const axes = [0, 4].map((at) =>
    Int32Array.from({ length: count }, (_, i) => tile.readInt32LE(start + i * length + at)),
  );
  const records = Buffer.from(tile.subarray(start, start + count * length));
  for (let copy = 0; copy < SIDE ** 2; copy++) {
    for (const [axis, place] of [copy % SIDE, Math.floor(copy / SIDE)].entries()) {
      const [min, max] = extremes(axes[axis]);
      for (const [i, value] of axes[axis].entries()) {
        records.writeInt32LE(
          (place % 2 ? min + max - value : value) + place * (max - min),
          i * length + 4 * axis,
        );
      }
    }
    appendFileSync(path, records);
  }
}

const [data, runs = '5'] = process.argv.slice(2);
if (!data) throw new Error('Give the data folder.');
inScratchFolder((folder) => {
  const translate = (from: string, to: string): unknown =>
    execFileSync(PDAL, ['translate', from, to, '--writers.las.forward=all'], { cwd: folder });
  translate(resolve(data, 'lidar/ign_0292_6833.laz'), 'tile.las');
  writeMosaic(readFileSync(join(folder, 'tile.las')), join(folder, 'mosaic.las'));
  translate('mosaic.las', 'mosaic.laz');
  rmSync(join(folder, 'mosaic.las'));

  const raster = ['resolution=2', 'output_type=idw', 'window_size=4', 'data_type=float32'];
  const command = [
    ...[
      PDAL,
      'translate',
      'mosaic.laz',
      'pdal.tif',
      'range',
      '--filters.range.limits=Classification[2:2]',
      '--stream',
    ],
    ...raster.map((option) => `--writers.gdal.${option}`),
  ];
  compareProcesses(
    ours('fit mosaic.laz --class 2 -r 2 -o ours.tif'),
    { name: 'PDAL', command },
    folder,
    Number(runs),
  );
});
