/** Reads and writes single entries of a view, as its structure and its band define them. */

import { describe } from "./arguments.js";
import { contains } from "./band.js";
import { ArgumentError } from "./errors.js";
import { formatShape } from "./format.js";
import { type Entry, notANumber } from "./rows.js";
import { isComplex } from "./scalar.js";
import type { StridedView } from "./strided-view.js";
import { general } from "./structure.js";

export function checkPosition(A: StridedView, i: number, j: number): void {
  if (!(Number.isInteger(i) && Number.isInteger(j) && i >= 0 && i < A.rows && j >= 0 && j < A.cols)) {
    throw new ArgumentError(
      `A ${formatShape(A)} matrix has no entry (${describe(i)}, ${describe(j)}). Indices are integers from 0.`,
    );
  }
  if (A.data.length === 0) A.checkAttached();
}

export function readEntry(A: StridedView, i: number, j: number): Entry {
  const { structure, data, shift, band } = A;
  let at = A.offset + i * A.rowStride + j * A.colStride;
  let sign = A.conjugated ? -1 : 1;
  let isStored = band === undefined || contains(band, i, j);
  if (structure !== general) {
    const above = j - i - shift;
    if (above === 0 && structure.kind === "unit-triangular") return fromReal(A, 1);
    if (above === 0 && structure.kind === "hermitian") return fromReal(A, data[at]);
    if (!structure.stores(above)) {
      if (structure.isTriangular) return fromReal(A, 0);
      at = A.offset + (j - shift) * A.rowStride + (i + shift) * A.colStride;
      isStored = band === undefined || contains(band, j - shift, i + shift);
      if (structure.kind === "hermitian") sign = -sign;
    }
  }
  if (!isStored) return fromReal(A, 0);
  if (!A.type.isComplex) return data[at];
  // 0 − x, unlike −x, leaves a real entry's imaginary part +0.
  return { re: data[at], im: sign < 0 ? 0 - data[at + 1] : data[at + 1] };
}

function fromReal(A: StridedView, re: number): Entry {
  return A.type.isComplex ? { re, im: 0 } : re;
}

export function writeEntry(A: StridedView, i: number, j: number, value: unknown): void {
  const at = A.offset + i * A.rowStride + j * A.colStride;
  if (typeof value === "number") {
    A.data[at] = value;
    if (A.type.isComplex) A.data[at + 1] = 0;
    return;
  }
  if (!isComplex(value)) throw notANumber(value, i, j);
  if (A.type.isComplex) A.data[at + 1] = A.conjugated ? 0 - value.im : value.im;
  else if (value.im !== 0) {
    throw new ArgumentError(
      `The entry at row ${i}, column ${j} is complex, which ${A.type.name} cannot hold. Use ${A.type.complex.name}.`,
    );
  }
  A.data[at] = value.re;
}

/** Refuses to give an entry a value that the view's structure or band rules out. */
export function checkSettable(A: StridedView, i: number, j: number, value: Entry): void {
  checkPosition(A, i, j);
  const { structure, shift } = A;
  const above = j - i - shift;
  if (above === 0 ? structure.kind === "unit-triangular" : structure.isTriangular && !structure.stores(above)) {
    throw new ArgumentError(`Entry (${i}, ${j}) of this triangular view is fixed. Change a clone() of it instead.`);
  }
  if (A.band && !contains(A.shown, i, j)) {
    throw new ArgumentError(`Entry (${i}, ${j}) lies outside the band. Make a wider one with BandMatrix.from.`);
  }
  if (above === 0 && structure.kind === "hermitian" && isComplex(value) && value.im !== 0) {
    throw new ArgumentError(`The diagonal of a Hermitian view is real, so entry (${i}, ${j}) cannot be complex.`);
  }
}
