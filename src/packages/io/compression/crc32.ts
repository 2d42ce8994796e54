/** The checksum of zip archives, eight bytes a step (Kounavis and Berry's slicing). */

const POLYNOMIAL = 0xedb88320;

let tables: Int32Array | undefined;

/** Entry 256·k + b is the remainder of the byte b followed by k zero bytes. */
function makeTables(): Int32Array {
  const T = new Int32Array(8 * 256);
  for (let byte = 0; byte < 256; byte++) {
    T[byte] = byte;
    for (let bit = 0; bit < 8; bit++) T[byte] = (T[byte] >>> 1) ^ (T[byte] & 1 ? POLYNOMIAL : 0);
  }
  for (let k = 256; k < T.length; k++) T[k] = (T[k - 256] >>> 8) ^ T[T[k - 256] & 0xff];
  return T;
}

/** @param before The checksum of what precedes `bytes`, or 0. */
export function crc32(bytes: Uint8Array, before: number): number {
  tables ??= makeTables();
  const T = tables;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = ~before;
  let at = 0;
  for (; at + 8 <= bytes.length; at += 8) {
    const x = crc ^ view.getInt32(at, true);
    const y = view.getInt32(at + 4, true);
    crc = T[1792 + (x & 0xff)] ^ T[1536 + ((x >>> 8) & 0xff)] ^ T[1280 + ((x >>> 16) & 0xff)] ^ T[1024 + (x >>> 24)];
    crc ^= T[768 + (y & 0xff)] ^ T[512 + ((y >>> 8) & 0xff)] ^ T[256 + ((y >>> 16) & 0xff)] ^ T[y >>> 24];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ T[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}
