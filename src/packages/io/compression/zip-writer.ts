/** Writes a zip archive as a stream. It is always zip64, so that small archives take the same path as the largest. */

import { Deflate } from "fflate/browser";
import type { Chunks } from "../common/contents.js";
import { crc32 } from "./crc32.js";
import {
  bytesOf,
  DEFLATED,
  DESCRIPTOR,
  DIRECTORY_HEADER,
  END,
  END_64,
  FLAGS,
  IN_ZIP64,
  LOCAL_HEADER,
  LOCATOR,
  STORED,
  ZIP64_EXTRA_ID,
} from "./zip-records.js";

export interface ZipMember {
  readonly name: string;
  /** The member's bytes. This may be called twice, since stored data is measured before it is written. */
  chunks(): Chunks;
}

interface Totals {
  crc: number;
  size: number;
  packedSize: number;
}

/** Version 4.5 of the format, which introduced zip64. */
const VERSION = 45;
/** Every member is dated 1 January 1980, the earliest date that zip has, so that equal arrays make equal files. */
const DATE = 0x21;
const DEFLATED_AT_ONCE = 2 ** 16;

export function* writeZip(members: readonly ZipMember[], compress: boolean): Generator<Uint8Array> {
  const directory: Uint8Array[] = [];
  let position = 0;
  for (const member of members) {
    const name = new TextEncoder().encode(member.name);
    const totals = { crc: 0, size: 0, packedSize: 0 };
    // A streaming reader can find the end of stored data only from a size in its header, so an extra pass measures it
    // first.
    if (!compress) for (const chunk of counted(member.chunks(), totals)) totals.packedSize += chunk.length;
    const fields = {
      version: VERSION,
      flags: FLAGS.utf8 | (compress ? FLAGS.hasDescriptor : 0),
      method: compress ? DEFLATED : STORED,
      date: DATE,
      packedSize: IN_ZIP64,
      size: IN_ZIP64,
      nameLength: name.length,
    };
    const sizes = zip64Extra(totals.size, totals.packedSize);
    const header = LOCAL_HEADER.format({ ...fields, crc: totals.crc, extraLength: sizes.length });
    yield Uint8Array.from([...header, ...name, ...sizes]);
    yield* compress ? deflated(counted(member.chunks(), totals), totals) : member.chunks();

    const extra = zip64Extra(totals.size, totals.packedSize, position);
    const listed = { ...fields, madeBy: VERSION, crc: totals.crc, extraLength: extra.length, offset: IN_ZIP64 };
    directory.push(Uint8Array.from([...DIRECTORY_HEADER.format(listed), ...name, ...extra]));
    position += header.length + name.length + sizes.length + totals.packedSize + (compress ? DESCRIPTOR.bytes : 0);
  }
  yield* directory;
  yield ending(directory, position);
}

function* counted(chunks: Chunks, totals: Totals): Generator<Uint8Array> {
  for (const chunk of chunks) {
    totals.crc = crc32(chunk, totals.crc);
    totals.size += chunk.length;
    yield chunk;
  }
}

/** The packed data, and the descriptor that follows them. */
function* deflated(chunks: Chunks, totals: Totals): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const deflater = new Deflate((chunk) => {
    totals.packedSize += chunk.length;
    ready.push(chunk);
  });
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += DEFLATED_AT_ONCE) {
      deflater.push(chunk.subarray(at, at + DEFLATED_AT_ONCE));
      yield* ready.splice(0);
    }
  }
  deflater.push(new Uint8Array(0), true);
  yield* ready;
  yield Uint8Array.from(DESCRIPTOR.format(totals));
}

function zip64Extra(...values: number[]): number[] {
  return [...bytesOf(ZIP64_EXTRA_ID, 2), ...bytesOf(8 * values.length, 2), ...values.flatMap((x) => bytesOf(x, 8))];
}

function ending(directory: readonly Uint8Array[], directoryOffset: number): Uint8Array {
  const count = directory.length;
  const directoryBytes = directory.reduce((sum, { length }) => sum + length, 0);
  const shortCount = Math.min(count, 0xffff);
  const wide = { countOnDisk: count, count, directoryBytes, directoryOffset };
  return Uint8Array.from([
    // The first field counts neither itself nor the signature.
    ...END_64.format({ restBytes: END_64.bytes - 12, madeBy: VERSION, version: VERSION, ...wide }),
    ...LOCATOR.format({ offset: directoryOffset + directoryBytes, disks: 1 }),
    ...END.format({ countOnDisk: shortCount, count: shortCount, directoryBytes, directoryOffset: IN_ZIP64 }),
  ]);
}
