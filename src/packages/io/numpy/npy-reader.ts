/** Reads an .npy file into a matrix of the same order, so that no second copy is ever held. */

import { allocate, type Matrix } from "../../../matrix/matrix.js";
import type { Storage } from "../../../matrix/scalar.js";
import type { Contents } from "../common/contents.js";
import { type ByteSource, malformed, type ParseOptions, sourceOfBytes } from "../common/source.js";
import { byteWindows } from "../common/windows.js";
import { elementOfType, IS_HOST_LITTLE_ENDIAN } from "./npy-elements.js";
import { type NpyHeader, readNpyHeader } from "./npy-header.js";

/** Elements that need converting pass through a buffer of this many numbers. */
const CONVERTED_AT_ONCE = 2 ** 15;

/** A copy of the array in the bytes of an .npy file. A vector becomes a column, and integers become float64. */
export function parseNpy(bytes: Uint8Array | ArrayBufferLike, options?: ParseOptions): Matrix {
  return readNpy(sourceOfBytes("parseNpy", bytes, options)).matrix;
}

/** @internal */
export function readNpy(source: ByteSource): Contents {
  const header = readNpyHeader(source);
  const { element, shape } = header;
  const [rows = 1, cols = 1] = shape;
  const matrix = header.order === "row" ? allocate(element.type, rows, cols) : allocate(element.type, cols, rows).T;
  (isNative(header) ? readInPlace : readConverted)(source, header, matrix);
  return { matrix, isVector: shape.length === 1 };
}

/** @internal The numbers of an array of any shape, in the file's order. Complex ones are interleaved. */
export function readNpyElements(source: ByteSource, header: NpyHeader): Storage {
  const { type, bytes } = header.element;
  const column = allocate(type, (source.size - header.dataStart) / bytes, 1);
  (isNative(header) ? readInPlace : readConverted)(source, header, column);
  return column.data.subarray(column.offset, column.offset + column.rows * type.parts);
}

/** @internal Whether the file's bytes are those of a matrix in memory. */
export function isNative({ element, isLittleEndian }: NpyHeader): boolean {
  return element === elementOfType(element.type) && isLittleEndian === IS_HOST_LITTLE_ENDIAN;
}

/** @internal Fills a block, which has the file's order, with the entries from (top, left) on. */
export function readNpyBlock(source: ByteSource, header: NpyHeader, block: Matrix, top: number, left: number): void {
  const [rows = 1, cols = 1] = header.shape;
  const [lines, first, along, length] = header.order === "row" ? [block, top, left, cols] : [block.T, left, top, rows];
  const read = isNative(header) ? readInPlace : readConverted;
  const atOnce = lines.cols === length ? lines.rows : 1;
  for (let i = 0; i < lines.rows; i += atOnce)
    read(source, header, lines.slice(i, i + atOnce), (first + i) * length + along);
}

function readInPlace(source: ByteSource, { element, dataStart }: NpyHeader, A: Matrix, skipped: number = 0): void {
  let position = dataStart + skipped * element.bytes;
  for (const window of byteWindows(A)) {
    readExactly(source, window, position);
    position += window.length;
  }
}

function readConverted(
  source: ByteSource,
  { element, isLittleEndian, dataStart }: NpyHeader,
  A: Matrix,
  skipped: number = 0,
): void {
  const { data, offset, type } = A;
  const step = element.bytes / type.parts;
  const total = A.rows * A.cols * type.parts;
  const view = new DataView(new ArrayBuffer(Math.min(total, CONVERTED_AT_ONCE) * step));
  for (let done = 0; done < total; done += CONVERTED_AT_ONCE) {
    const count = Math.min(total - done, CONVERTED_AT_ONCE);
    readExactly(
      source,
      new Uint8Array(view.buffer, 0, count * step),
      dataStart + skipped * element.bytes + done * step,
    );
    for (let k = 0; k < count; k++) {
      const x = element.get(view, k * step, isLittleEndian);
      if (typeof x === "bigint") throw inexact(source, x, skipped + done + k);
      data[offset + done + k] = x;
    }
  }
}

function readExactly(source: ByteSource, target: Uint8Array, position: number): void {
  if (source.read(target, position) < target.length) throw malformed(source, "the file shrank while it was read.");
}

function inexact(source: ByteSource, integer: bigint, index: number): Error {
  return malformed(
    source,
    `element ${index} is ${integer}, which a double cannot hold exactly. To round it, save the array as float64.`,
  );
}
