import { SplineError } from '../../../core/errors.js';
import { viewOf } from '../../bytes.js';
import { type CoordinateSystem, crsFromGeoKeys, crsFromWkt, isHorizontal } from '../../crs.js';
import { decodeGeoKeys } from '../../geokeys.js';
import { looksLikeWkt } from '../../wkt.js';
import { type ByteSource, corrupt, readExactly } from '../byte-source.js';
import { type LasHeader, uint64 } from './header.js';

/** The content of the variable-length records that matter here. */
export type Metadata = Partial<
  Record<'wkt' | 'liblasWkt' | 'keys' | 'doubles' | 'texts' | 'laszip' | 'copc', Uint8Array>
>;

/** By user and record number. */
const WANTED: Readonly<Record<string, keyof Metadata>> = {
  'LASF_Projection 2112': 'wkt',
  'liblas 2112': 'liblasWkt',
  'LASF_Projection 34735': 'keys',
  'LASF_Projection 34736': 'doubles',
  'LASF_Projection 34737': 'texts',
  'laszip encoded 22204': 'laszip',
  'copc 1': 'copc',
};

const MAX_RECORDS: number = 2 ** 14;
const MAX_WANTED_LENGTH: number = 2 ** 20;

/** Walks the records before the points and the extended ones after them, reading only those that are wanted. */
export async function readMetadata(source: ByteSource, header: LasHeader): Promise<Metadata> {
  const { headerSize, pointOffset, variableRecords, extendedOffset, extendedRecords, fileSize } = header;
  const metadata: Metadata = {};
  const lists = [
    { start: headerSize, end: pointOffset, count: variableRecords, extended: false },
    { start: extendedOffset, end: fileSize, count: extendedRecords, extended: true },
  ];
  for (const { start, end, count, extended } of lists) {
    if (count > MAX_RECORDS) {
      const problem = `the header claims ${count} variable-length records, but the limit is ${MAX_RECORDS}`;
      throw new SplineError('limit-exceeded', `${source.name}: ${problem}`);
    }
    const prefix = extended ? 60 : 54;
    // Some writers count one record too many, which LAS readers forgive.
    for (let i = 0, at = start; i < count && (extended || at + prefix <= end); i++) {
      const what = `${extended ? 'extended ' : ''}variable-length record ${i + 1}`;
      const bytes = await readExactly(source, at, prefix, what);
      const length = extended ? uint64(viewOf(bytes), 20) : viewOf(bytes).getUint16(20, true);
      const name = WANTED[`${textOf(bytes.subarray(2, 18))} ${viewOf(bytes).getUint16(18, true)}`];
      if (at + prefix + length > end || (name && length > MAX_WANTED_LENGTH)) {
        throw corrupt(source, `${what} is damaged or truncated: it claims ${length} bytes`);
      }
      if (name) metadata[name] ??= await readExactly(source, at + prefix, length, what);
      at += prefix + length;
    }
  }
  return metadata;
}

/** The coordinate system in the form that the header points to, or else in the other. */
export function coordinateSystem(header: LasHeader, metadata: Metadata): CoordinateSystem | undefined {
  const wkt = textOf(metadata.wkt ?? metadata.liblasWkt).trim();
  const fromWkt = looksLikeWkt(wkt) ? crsFromWkt(wkt) : undefined;
  const fromKeys =
    metadata.keys && crsFromGeoKeys(decodeGeoKeys(metadata.keys, metadata.doubles, metadata.texts));
  const forms = header.prefersWkt ? [fromWkt, fromKeys] : [fromKeys, fromWkt];
  const crs = forms.find(isHorizontal) ?? fromKeys;
  // The heights may be described in only one of the forms.
  const vertical = forms.find((form) => form?.verticalEpsg || form?.verticalUnit);
  return crs && { ...crs, verticalEpsg: vertical?.verticalEpsg, verticalUnit: vertical?.verticalUnit };
}

function textOf(bytes: Uint8Array | undefined): string {
  return new TextDecoder().decode(bytes).split('\0', 1)[0];
}
