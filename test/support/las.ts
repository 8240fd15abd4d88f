const RECORD_LENGTHS = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];

export const LAS_SCALE = [0.01, 0.02, 0.001];
export const LAS_OFFSET = [500_000, 6_800_000, -100];

/** The header and the variable-length records of a LAS file. A record is `{ user, id, content }`. */
export function lasHeader(
  count,
  { minor = 4, format = 6, extraBytes = 0, records = [], wktFlag = false } = {},
) {
  const header = Buffer.alloc([227, 227, 227, 235, 375, 393][minor]);
  const after = Buffer.concat(records.map((record) => variableRecord(record, false)));
  header.write('LASF');
  header.writeUInt16LE(wktFlag ? 16 : 0, 6);
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(header.length + after.length, 96);
  header.writeUInt32LE(records.length, 100);
  header[104] = format;
  header.writeUInt16LE(RECORD_LENGTHS[format] + extraBytes, 105);
  if (minor >= 4) header.writeBigUInt64LE(BigInt(count), 247);
  else header.writeUInt32LE(count, 107);
  for (const [i, value] of [...LAS_SCALE, ...LAS_OFFSET].entries()) header.writeDoubleLE(value, 131 + 8 * i);
  return Buffer.concat([header, after]);
}

/** Point records. A point is `{ x, y, z, classification, withheld }`, in the file's whole units. */
export function lasRecords(points, { format = 6, extraBytes = 0 } = {}) {
  const length = RECORD_LENGTHS[format] + extraBytes;
  // Every bit that does not matter is set, so a reader that looks at the wrong one goes wrong.
  const bytes = Buffer.alloc(length * points.length, 0xff);
  for (const [i, { x, y, z, classification = 2, withheld = false }] of points.entries()) {
    const at = i * length;
    bytes.writeInt32LE(x, at);
    bytes.writeInt32LE(y, at + 4);
    bytes.writeInt32LE(z, at + 8);
    bytes[at + 15] = format < 6 ? classification | (withheld ? 0xe0 : 0x60) : withheld ? 0xff : 0xfb;
    if (format >= 6) bytes[at + 16] = classification;
  }
  return bytes;
}

/** A whole LAS file. `extended` records go after the points. */
export function lasFile(points, { extended = [], ...options } = {}) {
  const file = Buffer.concat([lasHeader(points.length, options), lasRecords(points, options)]);
  if (extended.length > 0) {
    file.writeBigUInt64LE(BigInt(file.length), 235);
    file.writeUInt32LE(extended.length, 243);
  }
  return Buffer.concat([file, ...extended.map((record) => variableRecord(record, true))]);
}

/** The record of a coordinate system in well-known text. */
export function wktRecord(wkt) {
  return { user: 'LASF_Projection', id: 2112, content: Buffer.from(`${wkt}\0`) };
}

/** The record of a projected system with an EPSG code. */
export function epsgRecord(code) {
  return keysRecord({ 1024: 1, 3072: code });
}

/** The record of GeoTIFF keys whose values are codes. */
export function keysRecord(keys) {
  const entries = Object.entries(keys).map(([key, value]) => [Number(key), 0, 1, value]);
  const content = Buffer.from(Uint16Array.of(1, 1, 0, entries.length, ...entries.flat()).buffer);
  return { user: 'LASF_Projection', id: 34735, content };
}

function variableRecord({ user, id, content }, extended) {
  const prefix = Buffer.alloc(extended ? 60 : 54);
  prefix.write(user, 2);
  prefix.writeUInt16LE(id, 18);
  prefix.writeUInt16LE(content.length, 20);
  return Buffer.concat([prefix, content]);
}
