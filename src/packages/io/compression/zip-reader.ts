/** Unpacks one entry of a zip archive a piece at a time, and checks its length and checksum. */

import { Inflate } from "fflate/browser";
import { messageOf } from "../../../matrix/errors.js";
import type { Chunks } from "../common/contents.js";
import { type ByteSource, malformed, piecesOf, readBytes } from "../common/source.js";
import { crc32 } from "./crc32.js";
import { damaged, type ZipEntry } from "./zip-directory.js";
import { DEFLATED, FLAGS, LOCAL_HEADER, STORED } from "./zip-records.js";

/** The most that deflated data can expand, since deflate spends at least two bits on 258 bytes. */
const MOST_EXPANSION = 1032;
/** Packed data is inflated in pieces of this size, so that one piece unpacks to about 16 MiB at most. */
const INFLATED_AT_ONCE = 2 ** 14;
/**
 * Inflating stops after this many consecutive pieces yield nothing. A valid stream yields output for every block, of 64
 * KiB at most, and the inflater would buffer without limit whatever follows the stream's end.
 */
const MOST_EMPTY_PIECES = 16;

/** The entry's contents. They are meant to be read in order, since a step back starts again from the first byte. */
export function openZipEntry(archive: ByteSource, entry: ZipEntry): ByteSource {
  const { size, packedSize, method } = entry;
  const named = { ...archive, name: `${archive.name}, ${entry.name}` };
  if (entry.flags & FLAGS.encrypted) throw malformed(named, "the entry is encrypted. Unpack it first.");
  if (method !== STORED && method !== DEFLATED) {
    throw malformed(named, `the entry is compressed by method ${method}, and not by deflate. Unpack it first.`);
  }
  const header = LOCAL_HEADER.parse(readBytes(archive, entry.offset, LOCAL_HEADER.bytes));
  if (!header) throw damaged(named, "the entry has no header");
  if (method === STORED ? size !== packedSize : size > MOST_EXPANSION * packedSize) {
    throw damaged(named, `${packedSize} bytes cannot unpack to ${size}`);
  }
  const start = entry.offset + LOCAL_HEADER.bytes + header.nameLength + header.extraLength;
  const unpacked = (): Chunks =>
    method === STORED
      ? piecesOf(named, start, size)
      : inflated(named, start, packedSize, (receive) => new Inflate(receive));
  return sourceOfChunks(named.name, size, () => verified(named, entry, unpacked()));
}

/** What `count` bytes from `start` on unpack to. */
export function* inflated(
  source: ByteSource,
  start: number,
  count: number,
  create: (receive: (chunk: Uint8Array) => void) => { push(piece: Uint8Array): void },
): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const inflater = create((chunk) => chunk.length > 0 && ready.push(chunk));
  let emptyPieces = 0;
  for (const piece of piecesOf(source, start, count, INFLATED_AT_ONCE)) {
    try {
      inflater.push(piece);
    } catch (cause) {
      throw damaged(source, `its data cannot be inflated (${messageOf(cause)})`);
    }
    emptyPieces = ready.length > 0 ? 0 : emptyPieces + 1;
    if (emptyPieces > MOST_EMPTY_PIECES) return;
    yield* ready.splice(0);
  }
}

/**
 * Passes the chunks on while it checks the entry's size and checksum. The last chunk is passed on only if both are
 * right.
 */
function* verified(source: ByteSource, { size, crc }: ZipEntry, chunks: Chunks): Generator<Uint8Array, never> {
  let [count, sum] = [0, 0];
  for (const chunk of chunks) {
    count += chunk.length;
    sum = crc32(chunk, sum);
    if (count > size) break;
    if (count === size && sum !== crc) throw damaged(source, "the entry's checksum is wrong");
    yield chunk;
  }
  throw damaged(source, `the entry does not unpack to the ${size} bytes that it claims`);
}

export function sourceOfChunks(name: string, size: number, open: () => Iterator<Uint8Array, never>): ByteSource {
  let chunks = open();
  let chunk: Uint8Array = new Uint8Array(0);
  let chunkAt = 0;
  const read = (target: Uint8Array, position: number): number => {
    if (position < chunkAt) [chunks, chunk, chunkAt] = [open(), new Uint8Array(0), 0];
    const end = Math.min(position + target.length, size);
    for (let at = position; at < end; ) {
      while (at >= chunkAt + chunk.length) [chunkAt, chunk] = [chunkAt + chunk.length, chunks.next().value];
      const part = chunk.subarray(at - chunkAt, end - chunkAt);
      target.set(part, at - position);
      at += part.length;
    }
    return Math.max(end - position, 0);
  };
  return { name, size, read };
}
