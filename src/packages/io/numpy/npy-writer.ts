/**
 * Writes a matrix as an .npy file: straight from its buffer if it is contiguous, and otherwise a few rows at a time.
 */

import type { MatrixLike } from "../../../matrix/matrix.js";
import { convert, type Matrix } from "../../../matrix/matrix.js";
import { type Contents, concatenate, contentsOf } from "../common/contents.js";
import { byteWindows } from "../common/windows.js";
import { type Element, elementOfCode, elementOfType, IS_HOST_LITTLE_ENDIAN } from "./npy-elements.js";
import { formatNpyHeader } from "./npy-header.js";

const BAND_BYTES = 2 ** 22;

/** The bytes of an .npy file that holds `value` in its own type. A flat list is written with one dimension. */
export function formatNpy(value: MatrixLike): Uint8Array<ArrayBuffer> {
  return concatenate(writeNpy(contentsOf(value)));
}

/** @internal */
export function* writeNpy({ matrix, isVector, isInteger }: Contents): Generator<Uint8Array> {
  const order = !isRowMajor(matrix) && isRowMajor(matrix.T) ? "column" : "row";
  const shape = isVector ? [matrix.rows] : [matrix.rows, matrix.cols];
  const element = isInteger ? (elementOfCode("i8") as Element) : elementOfType(matrix.type);
  yield formatNpyHeader({ element, isLittleEndian: IS_HOST_LITTLE_ENDIAN, order, shape });
  const A = order === "row" ? matrix : matrix.T;
  if (isRowMajor(A) && !isInteger) yield* byteWindows(A);
  else for (const band of bandsOf(A)) yield* isInteger ? [asIntegers(band)] : byteWindows(convert(band, A.type));
}

/** Whether the buffer holds the entries as they are, row after row without gaps. */
function isRowMajor({ rows, cols, rowStride, colStride, type, isPlain, conjugated }: Matrix): boolean {
  if (rows === 0 || cols === 0) return true;
  const isPacked = (cols === 1 || colStride === type.parts) && (rows === 1 || rowStride === cols * type.parts);
  return isPacked && isPlain && !conjugated;
}

function* bandsOf(A: Matrix): Generator<Matrix> {
  const height = Math.ceil(BAND_BYTES / (A.cols * A.type.bytes));
  for (let i = 0; i < A.rows; i += height) yield A.slice(i, Math.min(i + height, A.rows));
}

function asIntegers(A: Matrix): Uint8Array {
  return new Uint8Array(BigInt64Array.from(A.toTypedArray(), BigInt).buffer);
}
