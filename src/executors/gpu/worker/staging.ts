/**
 * Converts between a block in the host's memory, with any strides and precision, and the contiguous single-precision
 * form that it has on a device.
 */

import type { Core } from "../../../kernels/core.js";
import { copy } from "../../../tile/elementwise.js";
import { View } from "../../../tile/view.js";

/** A block passes through scratch memory in pieces of at most so many entries. */
const PIECE_ENTRIES = 2 ** 18;

/** Passes the block's numbers to `send` piece by piece, each piece with the position of its first number. */
export function gather(core: Core, block: View, send: (numbers: Float32Array<ArrayBuffer>, at: number) => void): void {
  forEachPiece(core, block, (piece, staged, numbers, at) => {
    copy(core, piece, staged);
    // Node's WebGPU ends the process if it is given shared memory.
    send(numbers.buffer instanceof SharedArrayBuffer ? numbers.slice() : numbers, at);
  });
}

export function scatter(core: Core, source: Float32Array, block: View): void {
  forEachPiece(core, block, (piece, staged, numbers, at) => {
    numbers.set(source.subarray(at, at + numbers.length));
    copy(core, staged, piece);
  });
}

function forEachPiece(
  core: Core,
  block: View,
  visit: (piece: View, staged: View, numbers: Float32Array<ArrayBuffer>, at: number) => void,
): void {
  const X = block.isColumnMajor ? block : block.T;
  const type = X.type.single;
  const width = Math.max(Math.floor(PIECE_ENTRIES / X.rows), 1);
  for (let j = 0; j < X.cols; j += width) {
    for (let i = 0; i < X.rows; i += PIECE_ENTRIES) {
      const mark = core.scratch.mark();
      const piece = X.slice(i, Math.min(i + PIECE_ENTRIES, X.rows), j, Math.min(j + width, X.cols));
      const { rows, cols } = piece;
      const staged = View.strided(type, core.scratch.allocate(rows * cols * type.bytes), rows, cols, "column", rows);
      const numbers = core.scratch.array(4, staged.address, rows * cols * type.parts) as Float32Array<ArrayBuffer>;
      visit(piece, staged, numbers, (i + j * X.rows) * type.parts);
      core.scratch.release(mark);
    }
  }
}
