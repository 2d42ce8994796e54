/** Reads and writes gzip as a stream. */

import { Gunzip, Gzip } from "fflate/browser";
import { formatBytes } from "../../../matrix/errors.js";
import type { Chunks } from "../common/contents.js";
import { GZIP_MAGIC } from "../common/signatures.js";
import { type ByteSource, malformed, readBytes, startsWith } from "../common/source.js";
import { crc32 } from "./crc32.js";
import { damaged } from "./zip-directory.js";
import { inflated, sourceOfChunks } from "./zip-reader.js";
import { integerAt } from "./zip-records.js";

/** The most that a compressed text may unpack to. */
export const MOST_UNPACKED_BYTES = 2 ** 33;
/** The trailer of a gzip member holds a checksum and a length. */
const TRAILER_BYTES = 8;

/** What the source unpacks to, or the source itself if it is not compressed. */
export function unpacked(source: ByteSource): ByteSource {
  if (!startsWith(readBytes(source, 0, GZIP_MAGIC.length), GZIP_MAGIC)) return source;
  return sourceOfChunks(source.name, measure(source), function* (): Generator<Uint8Array, never> {
    yield* inflated(source, 0, source.size, (receive) => new Gunzip(receive));
    throw malformed(source, "the file shrank while it was read.");
  });
}

/**
 * Finds the unpacked size, and verifies the checksums, in a first pass that keeps no data. The trailer's length cannot
 * be used: it covers the last member only, modulo 2³².
 */
function measure(source: ByteSource): number {
  const members: { end: number; crc: number; size: number }[] = [];
  let [total, crc, size] = [0, 0, 0];
  const endMember = (end: number): void => {
    members.push({ end, crc, size });
    [crc, size] = [0, 0];
  };
  const checkMembers = (): void => {
    for (const member of members.splice(0)) {
      const trailer = readBytes(source, Math.max(member.end - TRAILER_BYTES, 0), TRAILER_BYTES);
      const isSound = integerAt(trailer, 0, 4) === member.crc && integerAt(trailer, 4, 4) === member.size % 2 ** 32;
      if (!isSound) throw damaged(source, "it is truncated, or its checksum is wrong");
    }
  };
  const chunks = inflated(source, 0, source.size, (receive) => {
    const gunzip = new Gunzip((chunk) => {
      [crc, size] = [crc32(chunk, crc), size + chunk.length];
      receive(chunk);
    });
    gunzip.onmember = endMember;
    return gunzip;
  });
  for (const { length } of chunks) {
    total += length;
    if (total > MOST_UNPACKED_BYTES) {
      throw malformed(source, `the file unpacks to more than ${formatBytes(MOST_UNPACKED_BYTES)}. Unpack it first.`);
    }
    checkMembers();
  }
  endMember(source.size);
  checkMembers();
  return total;
}

/** Compresses the chunks. The header has no date, so that equal matrices make equal files. */
export function* gzipped(chunks: Chunks): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const gzip = new Gzip({ mtime: 0 }, (chunk) => ready.push(chunk));
  for (const chunk of chunks) {
    gzip.push(chunk);
    yield* ready.splice(0);
  }
  gzip.push(new Uint8Array(0), true);
  yield* ready;
}
