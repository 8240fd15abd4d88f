import { ITEM, type Item } from '../../../cpu/las/chunk.js';
import { viewOf } from '../../bytes.js';
import { type ByteSource, corrupt, unsupported } from '../byte-source.js';
import type { LasHeader } from './header.js';

/** What the LASzip record of a file says. */
export interface Compression {
  readonly chunkSize: number;
  readonly items: readonly Item[];
}

const COMPRESSOR = { pointwise: 2, layered: 3 } as const;
/** The items that may follow the point itself in formats 0 to 3. */
const POINTWISE_EXTRAS: readonly number[] = [ITEM.time, ITEM.color, ITEM.extraBytes];
const ADVICE: string = 'decompress it first, with LASzip or PDAL';

/** Reads the LASzip record, and refuses a scheme that is not decoded. */
export function describeCompression(
  source: ByteSource,
  { pointFormat, recordLength }: LasHeader,
  laszip: Uint8Array = new Uint8Array(0),
): Compression {
  const view = viewOf(laszip);
  const field = (at: number): number => view.getUint16(at, true);
  if (laszip.length < 40 || laszip.length < 34 + 6 * field(32)) {
    throw corrupt(source, 'the points are compressed, but the LASzip record is missing or damaged');
  }
  const items = Array.from({ length: field(32) }, (_, i) => {
    return { type: field(34 + 6 * i), size: field(36 + 6 * i), version: field(38 + 6 * i) };
  });
  if (items.reduce((sum, { size }) => sum + size, 0) !== recordLength) {
    throw corrupt(source, `the LASzip record does not describe records of ${recordLength} bytes`);
  }
  if (items.some(({ type }) => type === ITEM.wavePacket)) {
    throw unsupported(source, `LAZ with waveforms in point format ${pointFormat} is not read; ${ADVICE}`);
  }
  const [compressor, [point, ...extras]] = [field(0), items];
  const known =
    pointFormat >= 6
      ? compressor === COMPRESSOR.layered &&
        point.type === ITEM.layeredPoint &&
        [3, 4].includes(point.version)
      : compressor === COMPRESSOR.pointwise &&
        point.type === ITEM.point &&
        extras.every(({ type }) => POINTWISE_EXTRAS.includes(type)) &&
        items.every(({ version }) => version === 2);
  if (known) return { chunkSize: view.getUint32(12, true), items };
  const scheme = `compressor ${compressor}, version ${point.version}`;
  throw unsupported(source, `this kind of LASzip compression (${scheme}) is not read; ${ADVICE}`);
}
