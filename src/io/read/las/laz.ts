import { concatenate, viewOf } from '../../bytes.js';
import { type ByteSource, corrupt, readExactly, unsupported } from '../byte-source.js';
import { type Chunk, readChunkTable } from './chunk-table.js';
import { type LasHeader, RECORD_LENGTHS } from './header.js';
import { createDecompressor } from './laz-perf.js';
import type { Records } from './records.js';

/** One part of a record, as the LASzip record lists it. */
interface Item {
  readonly type: number;
  readonly size: number;
  readonly version: number;
}

/** The item types that laz-perf decodes point by point, in version 2: extra bytes, point, time, colour. */
const POINTWISE_ITEMS: readonly number[] = [0, 6, 7, 8];
const ITEM = { wavePacket: 9, point14: 10, colorAndInfrared14: 12, extraBytes14: 14 } as const;

/**
 * The nine layers of a point in formats 6 to 10, and whether each must be decoded. The first layer announces
 * changes of scan angle, source and time, and laz-perf then reads those layers even if they are empty.
 */
const POINT_LAYERS: readonly boolean[] = Object.values({
  returnsAndXy: true,
  z: true,
  classification: true,
  flags: true,
  intensity: false,
  scanAngle: true,
  userData: false,
  pointSource: true,
  time: true,
});

const ADVICE: string = 'decompress it first, with LASzip or PDAL';

/** Checks how a LAZ file is compressed. Each call of the result decodes its records, chunk by chunk. */
export async function openLaz(
  source: ByteSource,
  header: LasHeader,
  laszip: Uint8Array | undefined,
): Promise<() => AsyncGenerator<Records>> {
  const { chunkSize, items } = describeCompression(source, header, laszip);
  const chunks = header.count > 0 ? await readChunkTable(source, header, chunkSize) : [];
  const layered = header.pointFormat >= 6;
  const [format, stride] = layered ? [6, RECORD_LENGTHS[6]] : [header.pointFormat, header.recordLength];
  return async function* blocks(): AsyncGenerator<Records> {
    const decompress = await createDecompressor(format, stride);
    for (const [i, chunk] of chunks.entries()) {
      const stored = await readExactly(source, chunk.offset, chunk.length, `chunk ${i + 1}`);
      try {
        const needed = layered ? neededLayers(stored, chunk, header.recordLength, items) : stored;
        for (const bytes of decompress(needed, chunk.count)) yield { bytes, stride };
      } catch (cause) {
        throw Object.assign(corrupt(source, `chunk ${i + 1} of the compressed points is damaged`), { cause });
      }
    }
  };
}

function describeCompression(
  source: ByteSource,
  { pointFormat, recordLength }: LasHeader,
  laszip: Uint8Array = new Uint8Array(0),
): { chunkSize: number; items: Item[] } {
  const view = viewOf(laszip);
  const field = (at: number): number => view.getUint16(at, true);
  if (laszip.length < 40 || laszip.length < 34 + 6 * field(32)) {
    throw corrupt(source, 'the points are compressed, but the LASzip record is missing or damaged');
  }
  const items = Array.from({ length: field(32) }, (_, i): Item => {
    return { type: field(34 + 6 * i), size: field(36 + 6 * i), version: field(38 + 6 * i) };
  });
  if (items.reduce((sum, { size }) => sum + size, 0) !== recordLength) {
    throw corrupt(source, `the LASzip record does not describe records of ${recordLength} bytes`);
  }
  if (items.some(({ type }) => type === ITEM.wavePacket)) {
    throw unsupported(source, `LAZ with waveforms in point format ${pointFormat} is not read; ${ADVICE}`);
  }
  const compressor = field(0);
  const known =
    pointFormat >= 6
      ? compressor === 3 && items[0].type === ITEM.point14 && items[0].version === 3
      : compressor === 2 &&
        items.every(({ type, version }) => POINTWISE_ITEMS.includes(type) && version === 2);
  if (!known) {
    const scheme = `compressor ${compressor}, version ${items[0].version}`;
    throw unsupported(source, `this kind of LASzip compression (${scheme}) is not read; ${ADVICE}`);
  }
  return { chunkSize: view.getUint32(12, true), items };
}

/**
 * A layered chunk cut down to one of format 6, without the layers that are not needed. That saves decoding
 * them, and opens formats that laz-perf does not know.
 *
 *   | first record | count | length of each layer | layer | layer | ...
 */
function neededLayers(
  stored: Uint8Array,
  chunk: Chunk,
  recordLength: number,
  items: readonly Item[],
): Uint8Array {
  const view = viewOf(stored);
  if (view.getUint32(recordLength, true) !== chunk.count) throw new RangeError('the table has another count');
  const lengths = new Uint8Array(4 * POINT_LAYERS.length);
  const pieces = [
    stored.subarray(0, RECORD_LENGTHS[6]),
    stored.subarray(recordLength, recordLength + 4),
    lengths,
  ];
  const layerCount = items.reduce((sum, item) => sum + layersOf(item), 0);
  let at = recordLength + 4 + 4 * layerCount;
  for (let layer = 0; layer < layerCount; layer++) {
    const length = view.getUint32(recordLength + 4 + 4 * layer, true);
    if (POINT_LAYERS[layer]) {
      viewOf(lengths).setUint32(4 * layer, length, true);
      pieces.push(stored.subarray(at, at + length));
    }
    at += length;
  }
  if (at !== stored.length) throw new RangeError('the layers do not fill the chunk');
  return concatenate(pieces);
}

function layersOf({ type, size }: Item): number {
  if (type === ITEM.point14) return POINT_LAYERS.length;
  if (type === ITEM.colorAndInfrared14) return 2;
  return type === ITEM.extraBytes14 ? size : 1;
}
