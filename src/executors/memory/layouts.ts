/** Converts between a `Matrix`, which JavaScript can reach, and a `View` of the same entries, which kernels can. */

import { CACHE_LINE } from "../../kernels/tuning.js";
import { isBounded, skewedLength, skewedStride } from "../../matrix/band.js";
import { allocate, Matrix } from "../../matrix/matrix.js";
import type { Storage } from "../../matrix/scalar.js";
import { allocateStorage } from "../../matrix/storage.js";
import { assign } from "../../matrix/strided.js";
import { general } from "../../matrix/structure.js";
import { whole } from "../../matrix/whole.js";
import type { Allocation } from "../../tasks/executor.js";
import { View } from "../../tile/view.js";

/** A view of new memory. A band is column-major, and a triangle takes the room of a square. */
export function layOut(reserve: (bytes: number) => number, { type, rows, cols, order, band }: Allocation): View {
  if (!band || !isBounded(band)) return View.over(reserve, type, rows, cols, order);
  const stride = skewedStride(band, rows);
  const address = reserve(skewedLength(rows, cols, stride) * type.bytes);
  return View.strided(type, address, rows, cols, "column", stride).as(general, band);
}

/** The stored entries of A, if they start at `address`. */
export function viewOver({ type, rows, cols, rowStride, colStride, conjugated, band }: Matrix, address: number): View {
  const unit = type.precision;
  return new View(type, address, rows, cols, rowStride * unit, colStride * unit, conjugated, general, band);
}

/** The `Matrix` with the entries of `view`, which lie in the array `data` that starts at the address `origin`. */
export function matrixOver(view: View, data: Storage, origin: number): Matrix {
  const { type, address, rows, cols, rowStride, colStride, conjugated, band } = view;
  const unit = type.precision;
  const offset = whole((address - origin) / unit);
  return new Matrix(type, data, offset, rows, cols, rowStride / unit, colStride / unit, conjugated, general, 0, band);
}

/** A new matrix that `transfer` can fill from the entries of `view`. */
export function laidOutLike(view: View, entries: Matrix): Matrix {
  const { type, rows, cols } = view;
  if (view.band) return matrixOver(view, allocateStorage(type.precision, entries.data.length), view.address);
  return view.isColumnMajor ? allocate(type, cols, rows).T : allocate(type, rows, cols);
}

const PAGE_BYTES = 4096;
const HUGE_PAGE_BYTES = 2 ** 21;
/** The share of a result's size that may be added to fill its last huge page. */
const HUGE_PAGE_WASTE = 1 / 3;

/**
 * The length and alignment to allocate for a result. Faulting in small pages can take longer than a factorization, so a
 * result of about a huge page or more is aligned to one. The memory skipped for alignment is never touched.
 */
export function pagedRoom(bytes: number): { length: number; alignment: number } {
  const rounded = Math.ceil(bytes / HUGE_PAGE_BYTES) * HUGE_PAGE_BYTES;
  const length = rounded - bytes <= HUGE_PAGE_WASTE * bytes ? rounded : bytes;
  return { length, alignment: length >= HUGE_PAGE_BYTES ? HUGE_PAGE_BYTES : CACHE_LINE };
}

/** Makes the system provide the pages of a matrix of zeros. */
export function faultIn(A: Matrix): void {
  const { data, offset, rows, type } = spanOf(A);
  for (let at = 0; at < rows * type.parts; at += PAGE_BYTES / type.precision) data[offset + at] = 0;
}

/** Everything from the first entry of A to its last, as a column. */
export function spanOf({ type, data, offset, rows, cols, rowStride, colStride }: Matrix): Matrix {
  const length = rows * cols === 0 ? 0 : ((rows - 1) * rowStride + (cols - 1) * colStride) / type.parts + 1;
  return new Matrix(type, data, offset, whole(length), 1, type.parts, type.parts);
}

/** Copies into or out of the kernels' memory. Bands have the same strides on both sides, and go with their padding. */
export function transfer(target: Matrix, source: Matrix): void {
  if (source.band) assign(spanOf(target), spanOf(source));
  else assign(target, source);
}
