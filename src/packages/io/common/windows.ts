/** The bytes of a contiguous matrix, in pieces, because Node 20 has no Uint8Array longer than 4 GiB. */

import type { Matrix } from "../../../matrix/matrix.js";

const WINDOW_BYTES = 2 ** 30;

/** Views that together cover the entries of A, which must lie in memory without gaps. */
export function byteWindows({ data, offset, rows, cols, type }: Matrix): Generator<Uint8Array> {
  return windowsOf(data.buffer, data.byteOffset + offset * type.precision, rows * cols * type.bytes);
}

export function* windowsOf(buffer: ArrayBufferLike, start: number, size: number): Generator<Uint8Array> {
  for (let done = 0; done < size; done += WINDOW_BYTES) {
    yield new Uint8Array(buffer, start + done, Math.min(WINDOW_BYTES, size - done));
  }
}
