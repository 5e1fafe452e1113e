// The CRC is linear, so each entry is the XOR of two earlier ones. That is an eighth of the usual work at each start.
const TABLE = new Int32Array(256);
for (let bit = 128, crc = 1; bit > 0; bit >>= 1) {
  crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  for (let at = 0; at < 256; at += 2 * bit) TABLE[at + bit] = crc ^ TABLE[at];
}

/** The CRC-32 of gzip. Loading `node:zlib` for it would take longer than a whole short run. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = TABLE[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}
