/** Tells binary files by their first bytes, so that one with the wrong extension gets a useful message. */

import { type ByteSource, malformed, readBytes, startsWith } from "./source.js";

/** "\x93NUMPY" */
export const NPY_MAGIC: readonly number[] = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59];
export const GZIP_MAGIC: readonly number[] = [0x1f, 0x8b];
export const ZIP_MAGIC: readonly number[] = [0x50, 0x4b, 0x03, 0x04];

const SIGNATURES: readonly (readonly [readonly number[], string])[] = [
  [NPY_MAGIC, "this is a NumPy file. Give it the extension .npy."],
  [GZIP_MAGIC, "this file is compressed with gzip. Unpack it first."],
  [
    ZIP_MAGIC,
    "this is a zip archive. Give it the extension .npz if it holds NumPy arrays, or .xlsx if it is a workbook.",
  ],
  [[0xd0, 0xcf, 0x11, 0xe0], "this is an .xls or an encrypted workbook. Save it as .xlsx, with no password."],
];

/** Throws if the source is empty or in a binary format that has a signature. */
export function refuseOtherFormats(source: ByteSource): void {
  const start = readBytes(source, 0, NPY_MAGIC.length);
  if (start.length === 0) throw malformed(source, "the file is empty.");
  for (const [signature, advice] of SIGNATURES) if (startsWith(start, signature)) throw malformed(source, advice);
}
