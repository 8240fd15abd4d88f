// COPC (https://copc.io) is LAZ whose chunks are the nodes of an octree, listed in pages of a hierarchy.
import type { Interval } from '../../../core/options.js';
import type { Domain } from '../../../core/scattered/frame.js';
import { viewOf } from '../../bytes.js';
import { overlaps } from '../bounds.js';
import { type ByteRange, type ByteSource, corrupt, readRanges } from '../byte-source.js';
import type { Chunk } from './chunk-table.js';
import { type LasHeader, uint64 } from './header.js';

const INFO_BYTES: number = 56;
const ENTRY_BYTES: number = 32;
/** In place of a count of points, this marks an entry that leads to another page. */
const PAGE: number = -1;
const MAX_HIERARCHY_BYTES: number = 2 ** 26;

/** The chunks whose nodes reach into `bounds`. Only the pages that lead to them are read. */
export async function chunksWithin(
  source: ByteSource,
  { scale }: LasHeader,
  infoRecord: Uint8Array,
  chunks: readonly Chunk[],
  bounds: Domain,
): Promise<Chunk[]> {
  const damaged = (): Error => corrupt(source, 'the COPC hierarchy is damaged or truncated');
  if (infoRecord.length < INFO_BYTES) throw damaged();
  const info = viewOf(infoRecord);
  const halfSize = info.getFloat64(24, true);
  // Coordinates were rounded to the scale, perhaps after their node was chosen.
  const span = (axis: number, level: number, index: number): Interval => {
    const size = (2 * halfSize) / 2 ** level;
    const start = info.getFloat64(8 * axis, true) - halfSize + index * size;
    return [start - Math.abs(scale[axis]), start + size + Math.abs(scale[axis])];
  };
  if (!(halfSize > 0)) throw damaged();

  const byOffset = new Map(chunks.map((chunk) => [chunk.offset, chunk]));
  const wanted = new Set<Chunk>();
  let pages: ByteRange[] = [{ offset: uint64(info, 40), length: uint64(info, 48) }];
  // The limit also ends a circle of pages.
  for (let total = 0; pages.length > 0; ) {
    total += pages.reduce((sum, { length }) => sum + Math.max(length, 2 ** 10), 0);
    if (total > MAX_HIERARCHY_BYTES) throw damaged();
    const deeper: ByteRange[] = [];
    for await (const [{ length }, bytes] of readRanges(source, pages)) {
      if (bytes.length !== length || length % ENTRY_BYTES !== 0) throw damaged();
      const page = viewOf(bytes);
      for (let at = 0; at < length; at += ENTRY_BYTES) {
        const [level, i, j, size, count] = [0, 4, 8, 24, 28].map((field) => page.getInt32(at + field, true));
        if (count === 0 || !overlaps(bounds, { x: span(0, level, i), y: span(1, level, j) })) continue;
        const offset = uint64(page, at + 16);
        const chunk = byOffset.get(offset);
        if (count === PAGE) deeper.push({ offset, length: size });
        else if (chunk?.count === count) wanted.add(chunk);
        else throw damaged();
      }
    }
    pages = deeper;
  }
  return chunks.filter((chunk) => wanted.has(chunk));
}
