import { SplineError } from '../../../core/errors.js';
import { ArithmeticDecoder, DifferenceDecoder } from '../../../cpu/las/arithmetic.js';
import { viewOf } from '../../bytes.js';
import { type ByteRange, type ByteSource, corrupt, readExactly } from '../byte-source.js';
import { type LasHeader, uint64 } from './header.js';

/** Points of a LAZ file that can be decoded without any others. */
export interface Chunk extends ByteRange {
  /** Counted from 1. */
  readonly number: number;
  readonly count: number;
}

/** The chunk size of a file whose table gives each chunk's count. */
const VARIABLE: number = 2 ** 32 - 1;
const MAX_CHUNKS: number = 2 ** 20;
const MAX_CHUNK_BYTES: number = 2 ** 28;
/** The code spends over 1/2048 of a byte on a point, even when all are equal. */
const MAX_POINTS_PER_BYTE: number = 2048;
/** Two integers never take more in the table. */
const MAX_ENTRY_BYTES: number = 16;

/** A table may lack the zeros that pad the end of its stream. */
const MISSING_PADDING: number = 4;

/** Reads the table of chunks, and checks that they fit the file and hold as many points as the header says. */
export async function readChunkTable(
  source: ByteSource,
  header: LasHeader,
  chunkSize: number,
): Promise<Chunk[]> {
  const tableOffset = await findTable(source, header);
  const entries = viewOf(await readExactly(source, tableOffset, 8, 'the table of chunks')).getUint32(4, true);
  checkLimit(source, 'chunks', entries, MAX_CHUNKS);
  const table = await source.read(tableOffset + 8, MAX_ENTRY_BYTES * (entries + 1));
  const stream = new ArithmeticDecoder(table);
  const differences = new DifferenceDecoder(stream, 32, 2);
  const chunks: Chunk[] = [];
  let [offset, length, count, total] = [header.pointOffset + 8, 0, 0, 0];
  for (let i = 0; i < entries && total < header.count; i++) {
    count =
      chunkSize === VARIABLE
        ? (count + differences.next(0)) >>> 0
        : Math.min(chunkSize, header.count - total);
    length = (length + differences.next(1)) >>> 0;
    if (
      stream.unread < -MISSING_PADDING ||
      offset + length > tableOffset ||
      (count > 0 && length <= header.recordLength)
    ) {
      throw corrupt(source, `the table of chunks is damaged or truncated at chunk ${i + 1}`);
    }
    if (count > MAX_POINTS_PER_BYTE * length) {
      throw corrupt(source, `chunk ${i + 1} claims ${count} points, more than its ${length} bytes can hold`);
    }
    checkLimit(source, 'bytes in a chunk', length, MAX_CHUNK_BYTES);
    if (count > 0) chunks.push({ number: i + 1, offset, length, count });
    offset += length;
    total += count;
  }
  if (total === header.count) return chunks;
  throw corrupt(source, `the header claims ${header.count} points, but the chunks have room for ${total}`);
}

async function findTable(source: ByteSource, { pointOffset, fileSize }: LasHeader): Promise<number> {
  const offsetAt = async (at: number): Promise<number> =>
    uint64(viewOf(await readExactly(source, at, 8, 'the compressed points')), 0);
  let offset = await offsetAt(pointOffset);
  // A writer that could not go back leaves -1 here, and puts the offset last in the file.
  if (offset === 2 ** 64) offset = await offsetAt(fileSize - 8);
  if (offset >= pointOffset + 8 && offset + 8 <= fileSize) return offset;
  throw corrupt(
    source,
    `the file is truncated: it has ${fileSize} bytes, and its table of chunks is at ${offset}`,
  );
}

function checkLimit(source: ByteSource, what: string, value: number, limit: number): void {
  if (value <= limit) return;
  throw new SplineError(
    'limit-exceeded',
    `${source.name}: it claims ${value} ${what}, but the limit is ${limit}`,
  );
}
