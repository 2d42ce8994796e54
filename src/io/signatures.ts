/** Tells binary files by their first bytes, so that one with the wrong extension gets a useful message. */

import { type ByteSource, malformed, readBytes, startsWith } from "./source.js";

/** "\x93NUMPY" */
export const NPY_MAGIC: readonly number[] = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59];

const SIGNATURES: readonly (readonly [readonly number[], string])[] = [
  [NPY_MAGIC, "this is a NumPy file. Give it the extension .npy."],
  [[0x1f, 0x8b], "this file is compressed with gzip. Unpack it first."],
  [[0x50, 0x4b, 0x03, 0x04], "this is a zip archive. If it holds NumPy arrays, give it the extension .npz."],
];

/** Throws if the source is empty or in a binary format that has a signature. */
export function refuseOtherFormats(source: ByteSource): void {
  const start = readBytes(source, 0, NPY_MAGIC.length);
  if (start.length === 0) throw malformed(source, "the file is empty.");
  for (const [signature, advice] of SIGNATURES) if (startsWith(start, signature)) throw malformed(source, advice);
}
