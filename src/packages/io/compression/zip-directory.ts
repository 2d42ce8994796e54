/** Lists the entries of a zip archive, with sizes that are checked against the length of the file. */

import { refuseOtherFormats } from "../common/signatures.js";
import { type ByteSource, malformed, readBytes } from "../common/source.js";
import {
  DIRECTORY_HEADER,
  END,
  END_64,
  IN_ZIP64,
  integerAt,
  LOCAL_HEADER,
  LOCATOR,
  ZIP64_EXTRA_ID,
} from "./zip-records.js";

export interface ZipEntry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  /** The position of the entry's local header in the archive. */
  readonly offset: number;
}

type Directory = Record<"disk" | "count" | "directoryBytes" | "directoryOffset", number>;

const MOST_COMMENT_BYTES = 0xffff;
/** This limit is enough for a million entries. */
const MOST_DIRECTORY_BYTES = 2 ** 27;

export function readZipDirectory(source: ByteSource): ZipEntry[] {
  const { disk, count, directoryBytes, directoryOffset } = locateDirectory(source);
  if (disk !== 0) throw malformed(source, "this is one part of a split archive. Join the parts first.");
  if (directoryOffset + directoryBytes > source.size) throw damaged(source, "its directory lies beyond its end");
  if (directoryBytes > MOST_DIRECTORY_BYTES)
    throw malformed(source, `a directory of ${directoryBytes} bytes is too long.`);
  const directory = readBytes(source, directoryOffset, directoryBytes);
  const decoder = new TextDecoder();
  const entries: ZipEntry[] = [];
  for (let at = 0; at < directoryBytes; ) {
    const header = DIRECTORY_HEADER.parse(directory, at);
    if (!header) throw damaged(source, `entry ${entries.length} of its directory has no header`);
    const nameAt = at + DIRECTORY_HEADER.bytes;
    const extraAt = nameAt + header.nameLength;
    const wide = zip64Values(directory.subarray(extraAt, extraAt + header.extraLength));
    const [size, packedSize, offset] = [header.size, header.packedSize, header.offset].map((value) =>
      value === IN_ZIP64 ? (wide.shift() ?? value) : value,
    );
    entries.push({ ...header, name: decoder.decode(directory.subarray(nameAt, extraAt)), size, packedSize, offset });
    at = extraAt + header.extraLength + header.commentLength;
  }
  if (entries.length !== count) throw damaged(source, `its directory lists ${entries.length} of ${count} entries`);
  // Entries that shared their data could make a small file unpack without bound.
  const packed = entries.reduce((sum, { packedSize }) => sum + packedSize, 0);
  if (packed > directoryOffset || entries.some(({ offset }) => offset > directoryOffset)) {
    throw damaged(source, "its entries do not fit in it");
  }
  return entries;
}

export function damaged(source: ByteSource, cause: string): Error {
  return malformed(source, `the archive is damaged: ${cause}. Copy or write it again.`);
}

function locateDirectory(source: ByteSource): Directory {
  const length = Math.min(source.size, LOCATOR.bytes + END.bytes + MOST_COMMENT_BYTES);
  const tail = readBytes(source, source.size - length, length);
  for (let at = tail.length - END.bytes; at >= 0; at--) {
    const end = END.parse(tail, at);
    if (!end || at + END.bytes + end.commentLength > tail.length) continue;
    const locator = at >= LOCATOR.bytes ? LOCATOR.parse(tail, at - LOCATOR.bytes) : undefined;
    if (!locator) return end;
    const wide = END_64.parse(readBytes(source, Math.min(locator.offset, source.size), END_64.bytes));
    if (wide) return wide;
    throw damaged(source, "its zip64 record is missing");
  }
  if (LOCAL_HEADER.parse(readBytes(source, 0, LOCAL_HEADER.bytes))) throw damaged(source, "it is truncated");
  refuseOtherFormats(source);
  throw malformed(source, "this is not an .npz or .xlsx file, as it is not a zip archive.");
}

/**
 * The values in an entry's zip64 field: whichever of its size, packed size and offset did not fit in its header, in
 * that order.
 */
function zip64Values(extra: Uint8Array): number[] {
  for (let at = 0; at + 4 <= extra.length; ) {
    const field = extra.subarray(at + 4, at + 4 + integerAt(extra, at + 2, 2));
    if (integerAt(extra, at, 2) === ZIP64_EXTRA_ID) {
      return Array.from({ length: field.length >> 3 }, (_, k) => integerAt(field, 8 * k, 8));
    }
    at += 4 + field.length;
  }
  return [];
}
