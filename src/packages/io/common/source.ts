/** Where a reader gets its bytes: from memory or from a file, a piece at a time. */

import { checkKeys, describe } from "../../../matrix/arguments.js";
import { ArgumentError, ParseError } from "../../../matrix/errors.js";

export interface ByteSource {
  /** The name of the source in error messages. */
  readonly name: string;
  readonly size: number;
  /** Fills `target` from `position` on, and returns the number of bytes read: fewer only at the end. */
  read(target: Uint8Array, position: number): number;
}

export interface ParseOptions {
  /** What error messages call the input, such as the name of its file. */
  name?: string;
}

/** Checks the arguments of the public function `routine`, and makes a source of its bytes. */
export function sourceOfBytes(routine: string, bytes: unknown, options: ParseOptions | undefined): ByteSource {
  checkKeys(routine, options, ["name"]);
  const name = options?.name ?? "The input";
  if (typeof name !== "string") throw new ArgumentError(`name must be a string, but is ${describe(name)}.`);
  const { buffer, byteOffset, byteLength: size } = viewOf(routine, bytes);
  return {
    name,
    size,
    read(target: Uint8Array, position: number): number {
      const count = Math.min(target.length, size - position);
      if (count <= 0) return 0;
      target.set(new Uint8Array(buffer, byteOffset + position, count));
      return count;
    },
  };
}

function viewOf(routine: string, bytes: unknown): ArrayBufferView {
  if (ArrayBuffer.isView(bytes)) return bytes;
  try {
    // Unlike `instanceof`, this accepts shared buffers and those of other realms.
    return new DataView(bytes as ArrayBuffer);
  } catch {
    throw new ArgumentError(
      `${routine} takes the contents of a file, such as a Uint8Array, not ${describe(bytes)}. To read a file, use load.`,
    );
  }
}

/** The `count` bytes from `position` on, or as many as there are. */
export function readBytes(source: ByteSource, position: number, count: number): Uint8Array {
  const bytes = new Uint8Array(count);
  return bytes.subarray(0, source.read(bytes, position));
}

/** The `count` bytes from `position` on, or as many as there are, in arrays of their own. */
export function* piecesOf(
  source: ByteSource,
  position: number,
  count: number,
  pieceBytes: number = 2 ** 20,
): Generator<Uint8Array> {
  for (let done = 0; done < count; done += pieceBytes) {
    yield readBytes(source, position + done, Math.min(pieceBytes, count - done));
  }
}

export function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, k) => bytes[k] === byte);
}

/** The error for a fault that lies on no particular line. */
export function malformed(source: ByteSource, cause: string): ParseError {
  return new ParseError(`${source.name}: ${cause}`);
}
