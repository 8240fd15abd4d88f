let table: Int32Array | undefined;

/** The CRC-32 of zlib, gzip and PNG. */
export function crc32(bytes: Uint8Array): number {
  table ??= remainders();
  const slices = table;
  let crc = -1;
  let i = 0;
  // Four bytes at a time, because the look-ups of one step do not wait for each other.
  for (; i + 4 <= bytes.length; i += 4) {
    crc ^= bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16) | (bytes[i + 3] << 24);
    crc =
      slices[768 + (crc & 255)] ^
      slices[512 + ((crc >>> 8) & 255)] ^
      slices[256 + ((crc >>> 16) & 255)] ^
      slices[crc >>> 24];
  }
  for (; i < bytes.length; i++) crc = slices[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Entry `256 k + b` is the remainder of byte `b` followed by `k` zero bytes. */
function remainders(): Int32Array {
  return Int32Array.from({ length: 1024 }, (_, entry) => {
    let crc = entry & 255;
    for (let bits = 8 + 8 * (entry >> 8); bits > 0; bits--) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
}
