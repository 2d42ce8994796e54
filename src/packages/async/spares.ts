/**
 * The buffers that carried the last call's arguments, kept to carry the next call's. Filling fresh pages takes several
 * times as long as filling used ones.
 */

import { Matrix } from "../../matrix/matrix.js";
import type { DType, Precision, ScalarType, Storage } from "../../matrix/scalar.js";
import { allocateStorage } from "../../matrix/storage.js";
import { prefault } from "../../platform/pages.js";

export const spares: ArrayBuffer[] = [];

/** An uninitialized array that is the whole of its buffer. */
export function freshStorage(precision: Precision, length: number): Storage {
  const at = spares.findIndex(({ byteLength }) => byteLength === length * precision);
  if (at >= 0) return new (precision === 8 ? Float64Array : Float32Array)(spares.splice(at, 1)[0]);
  const data = allocateStorage(precision, length, false);
  prefault(data);
  return data;
}

/** An uninitialized row-major matrix. */
export function freshMatrix<D extends DType>(type: ScalarType, rows: number, cols: number): Matrix<D> {
  const { precision, parts } = type;
  return new Matrix(type, freshStorage(precision, rows * cols * parts), 0, rows, cols, cols * parts, parts);
}
