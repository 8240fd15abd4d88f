import { lasFile } from './las.js';
import { seededRandom } from './random.js';

/** Enough points for workers, in a pattern that compresses to little. */
export function latticePoints() {
  return Array.from({ length: 600_000 }, (_, i) => {
    const [column, row] = [i % 1000, Math.floor(i / 1000)];
    return { x: 100 * column, y: 50 * row, z: 3 * column + 2 * row };
  });
}

/** A LAS file that leads an encoder down all its paths: every field now and then changes, by little or by much. */
export function scannedFile(count, { minor, format }, seed = 1) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(limit * random());
  const jump = () => Math.round((random() - 0.5) * 2 ** (random() < 0.02 ? below(31) : below(8)));
  const file = lasFile(new Array(count).fill({ x: 0, y: 0, z: 0 }), { minor, format });
  const [start, length] = [file.readUInt32LE(96), file.readUInt16LE(105)];
  const timeAt = format >= 6 ? 22 : format % 2 ? 20 : -1;
  const record = Buffer.alloc(length);
  const times = [1e5, 2e7, 3e8];
  for (let i = 0, sequence = 0; i < count; i++) {
    for (const at of [0, 4, 8]) record.writeInt32LE((record.readInt32LE(at) + jump()) % 2 ** 30, at);
    for (let at = 12; at < length; at++) if (random() < (at === 14 ? 0.4 : 0.08)) record[at] = below(256);
    if (random() < 0.02) sequence = below(3);
    if (random() < 0.7) times[sequence] += 1e-5 * (random() < 0.8 ? 1 : jump() % 2000);
    if (timeAt > 0) record.writeDoubleLE(times[sequence], timeAt);
    record.copy(file, start + i * length);
  }
  return file;
}
