/** Reads text in the encodings that editors, spreadsheets and shells write: as a stream of UTF-8, or as strings. */

import { type ByteSource, malformed, piecesOf, readBytes, startsWith } from "../common/source.js";
import { setting } from "../common/table-options.js";

/** Puts the next bytes in `target` and returns their number, which is 0 only at the end. */
export type TextStream = (target: Uint8Array) => number;

const TRANSCODED_AT_ONCE = 2 ** 16;
const UTF8_MARK = [0xef, 0xbb, 0xbf];

/** The text without its byte-order mark. Legacy code pages pass unchanged, as they agree with ASCII. */
export function openText(source: ByteSource): TextStream {
  const encoding = markedEncoding(source);
  if (encoding?.startsWith("utf-16")) return transcode(source, encoding);
  return streamFrom(source, encoding ? UTF8_MARK.length : 0);
}

/** Enough of the text to tell its format by. */
export function startOfText(source: ByteSource): string {
  return new TextDecoder(markedEncoding(source)).decode(readBytes(source, 0, 1024));
}

/**
 * The text in pieces. The encoding is the one that the file's first bytes show, or else the one `given`, or else UTF-8
 * if that is valid, or else Windows-1252.
 */
export function* decodeText(source: ByteSource, given: string | undefined, notes: string[]): Generator<string> {
  let encoding = markedEncoding(source) ?? given;
  if (encoding === undefined && !isUtf8(source)) {
    encoding = "windows-1252";
    notes.push(`Read the text as Windows-1252, since it is not UTF-8. Name another with ${setting("encoding")}.`);
  }
  const decoder = new TextDecoder(encoding, { fatal: true });
  for (const bytes of withEnd(source)) {
    const text = tryDecoding(decoder, bytes);
    if (text === undefined) throw malformed(source, `the text is not valid ${decoder.encoding}. Save it as UTF-8.`);
    if (text.includes("\0")) throw malformed(source, "this is binary data, not text.");
    yield text;
  }
}

function markedEncoding(source: ByteSource): string | undefined {
  const start = readBytes(source, 0, 4);
  if (startsWith(start, [0, 0]) || (start[2] === 0 && start[3] === 0)) {
    throw malformed(source, "this is binary data or UTF-32 text. Text must be saved as UTF-8 or UTF-16.");
  }
  // Without a mark, UTF-16 shows in the zero half of its first character.
  if (startsWith(start, [0xff, 0xfe]) || start[1] === 0) return "utf-16le";
  if (startsWith(start, [0xfe, 0xff]) || start[0] === 0) return "utf-16be";
  return startsWith(start, UTF8_MARK) ? "utf-8" : undefined;
}

function isUtf8(source: ByteSource): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  for (const bytes of withEnd(source)) if (tryDecoding(decoder, bytes) === undefined) return false;
  return true;
}

/** The source in pieces, and then undefined, which flushes a decoder. */
function* withEnd(source: ByteSource): Generator<Uint8Array | undefined> {
  yield* piecesOf(source, 0, source.size, TRANSCODED_AT_ONCE);
  yield undefined;
}

function tryDecoding(decoder: InstanceType<typeof TextDecoder>, bytes: Uint8Array | undefined): string | undefined {
  try {
    return decoder.decode(bytes, { stream: bytes !== undefined });
  } catch {
    return undefined;
  }
}

function streamFrom(source: ByteSource, start: number): TextStream {
  let position = start;
  return (target) => {
    const count = source.read(target, position);
    position += count;
    return count;
  };
}

function transcode(source: ByteSource, encoding: string): TextStream {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  let position = 0;
  let pending = new Uint8Array(0);
  return (target) => {
    while (pending.length === 0 && position < source.size) {
      const bytes = readBytes(source, position, TRANSCODED_AT_ONCE);
      position += TRANSCODED_AT_ONCE;
      pending = encoder.encode(decoder.decode(bytes, { stream: position < source.size }));
    }
    const piece = pending.subarray(0, target.length);
    target.set(piece);
    pending = pending.subarray(piece.length);
    return piece.length;
  };
}
