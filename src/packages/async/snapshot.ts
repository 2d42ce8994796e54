/**
 * A copy of a matrix in a buffer of its own. It keeps the order of the entries, on which the rounding of results
 * depends.
 */

import { spanOf } from "../../executors/memory/layouts.js";
import { isTileable, Matrix } from "../../matrix/matrix.js";
import { assign } from "../../matrix/strided.js";
import { general } from "../../matrix/structure.js";
import { freshMatrix, freshStorage } from "./spares.js";

export function snapshot(A: Matrix): Matrix {
  A.checkAttached();
  if (!A.isPlain && !isTileable(A)) return snapshot(A.clone());
  const { type, offset, rows, cols, rowStride, colStride, conjugated, structure, band } = A;
  const { precision, parts } = type;
  const span = spanOf(A).rows;
  if (band || span === rows * cols) {
    const data = freshStorage(precision, span * parts);
    data.set(A.data.subarray(offset, offset + data.length));
    return new Matrix(type, data, 0, rows, cols, rowStride, colStride, conjugated, structure, 0, band);
  }
  // The stored entries are copied as they are, and the view is put back on them.
  const stored = conjugated ? A.as(general).H.T : A.as(general);
  const copy = A.order === "row" ? freshMatrix(type, rows, cols) : freshMatrix(type, cols, rows).T;
  assign(copy, stored);
  return (conjugated ? copy.H.T : copy).as(structure);
}
