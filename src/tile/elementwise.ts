/**
 * Entrywise operations on views. A source may have any layout, type and structure. A target with a structure
 * or a band is written in its stored part only.
 */

import type { Core } from "../kernels/core.js";
import {
  axpyKernel,
  type BandKernel,
  convertKernels,
  copyKernel,
  equilibrateKernels,
  fillKernel,
  scaleKernel,
} from "../kernels/library/elementwise.js";
import { transposeKernel } from "../kernels/library/transpose.js";
import { covers, intersection, transposedBand } from "../matrix/band.js";
import { type Complex, conjugate, equals, float64, ONE, type ScalarType, ZERO } from "../matrix/scalar.js";
import { general } from "../matrix/structure.js";
import { blockOf, forEachBlock, isNarrow } from "./band.js";
import { check, scratch, View } from "./view.js";

/** Y = α. */
export function fill(core: Core, alpha: Complex, Y: View): void {
  map(core, fillKernel, alpha, Y, Y);
}

/** Y = α·Y. A zero α overwrites NaN, as β does in the BLAS. */
export function rescale(core: Core, alpha: Complex, Y: View): void {
  if (equals(alpha, 0)) fill(core, ZERO, Y);
  else if (!equals(alpha, 1)) scale(core, alpha, Y, Y);
}

/** Y = α·X. */
export function scale(core: Core, alpha: Complex, X: View, Y: View): void {
  map(core, scaleKernel, alpha, X, Y);
}

/** Y = Y + α·X. */
export function axpy(core: Core, alpha: Complex, X: View, Y: View): void {
  if (isNarrow(Y)) forEachBlock(Y, Y.stored, (at) => axpy(core, alpha, blockOf(X, at), blockOf(Y, at)));
  else map(core, axpyKernel, alpha, X, Y);
}

/** Y = X. */
export function copy(core: Core, X: View, Y: View): void {
  check(X.rows === Y.rows && X.cols === Y.cols);
  if (!Y.isColumnMajor) copy(core, X.T, Y.T);
  else if (isAlike(X, Y)) map(core, copyKernel, ONE, X, Y);
  else if (isNarrow(Y)) copyToBand(core, X, Y);
  else if (!Y.isPlain) map(core, copyKernel, ONE, X, Y);
  else if (!X.isPlain) expand(core, X, Y);
  else if (X.type !== Y.type || X.cols === 1) convert(core, X, Y);
  else {
    check(X.T.hasContiguousColumns);
    const conjugates = Number(X.conjugated !== Y.conjugated);
    core.run(transposeKernel, Y.type, X.cols, X.rows, X.address, X.rowStride, Y.address, Y.colStride, conjugates);
  }
}

/** Y = X with its rows and its columns in reverse order. Neither has a structure. */
export function copyReversed(core: Core, X: View, Y: View): void {
  const { type, rows, cols, rowStride, colStride, conjugated } = X;
  check(X.isPlain && Y.isPlain && Y.rows === rows && Y.cols === cols);
  const last = X.address + (rows - 1) * rowStride + (cols - 1) * colStride;
  const reversed = new View(type, last, rows, cols, -rowStride, -colStride, conjugated);
  if (Y.isColumnMajor) convert(core, reversed, Y);
  else convert(core, reversed.T, Y.T);
}

/** A = (A + Aᴴ)/2, or (A + Aᵀ)/2 if not `isConjugate`. */
export function symmetrize(core: Core, A: View, isConjugate: boolean): void {
  const mark = core.scratch.mark();
  rescale(core, { re: 0.5, im: 0 }, A);
  axpy(core, ONE, duplicate(core, isConjugate ? A.H : A.T, A.type), A);
  core.scratch.release(mark);
}

/** Y = (diag(r)·X)·diag(c), for real vectors r and c. It is rounded to Y's precision last, so X need not fit that. */
export function scaleRowsAndColumns(core: Core, r: View, X: View, c: View, Y: View): void {
  check(r.rows === Y.rows && c.rows === Y.cols);
  const mark = core.scratch.mark();
  const { type, isColumnMajor } = Y;
  if (X.type.precision > type.precision && !isNarrow(Y)) {
    const scaled = scratch(core, X.type, Y.rows, Y.cols, isColumnMajor ? "column" : "row");
    scaleRowsAndColumns(core, r, X, c, scaled);
    copy(core, scaled, Y);
    core.scratch.release(mark);
    return;
  }
  const down = forEachPart(core, isColumnMajor ? r : c, type).address;
  const across = contiguous(core, isColumnMajor ? c : r, type.real).address;
  if (isColumnMajor) run(core, equilibrateKernels.rowsFirst, down, across, X, Y);
  else run(core, equilibrateKernels.columnsFirst, down, across, X.T, Y.T);
  core.scratch.release(mark);
}

/**
 * The real vector x in contiguous memory, with each entry doubled if `type` is complex, so that it lines up with the
 * real numbers of a vector of `type`.
 */
export function forEachPart(core: Core, x: View, type: ScalarType): View {
  if (!type.isComplex) return contiguous(core, x, type);
  const pairs = scratch(core, type.real, x.rows, 2, "row");
  copy(core, x, pairs.columns(0, 1));
  copy(core, x, pairs.columns(1, 2));
  return pairs;
}

/** X itself if it is plain, and otherwise its entries written out in scratch. */
export function dense(core: Core, X: View): View {
  return X.isPlain ? X : duplicate(core, X, X.type);
}

/** A plain column-major copy in scratch. */
export function duplicate(core: Core, X: View, type: ScalarType): View {
  const Y = scratch(core, type, X.rows, X.cols);
  copy(core, X, Y);
  return Y;
}

/** The vector x as adjacent, unconjugated entries of `type`, in scratch if it is not that already. */
export function contiguous(core: Core, x: View, type: ScalarType): View {
  return x.type === type && x.hasContiguousColumns && !x.conjugated ? x : duplicate(core, x, type);
}

/** A real vector's entries for JavaScript to read, in scratch. */
export function readVector(core: Core, x: View): ArrayLike<number> {
  return core.scratch.array(8, duplicate(core, x, float64).address, x.rows);
}

/** Stores JavaScript's numbers in a real vector. */
export function writeVector(core: Core, values: ArrayLike<number>, y: View): void {
  const x = scratch(core, float64, values.length, 1);
  core.scratch.array(8, x.address, values.length).set(values);
  copy(core, x, y);
}

export function makeDiagonalReal(core: Core, A: View): void {
  if (!A.type.isComplex) return;
  const { type, address, rows, rowStride } = A.diagonal;
  fill(core, ZERO, new View(type.real, address + type.precision, rows, 1, rowStride, type.precision));
}

function map(core: Core, kernel: BandKernel, alpha: Complex, X: View, Y: View): void {
  const { re, im } = Y.conjugated ? conjugate(alpha) : alpha;
  if (Y.isColumnMajor) run(core, kernel, re, im, X, Y);
  else run(core, kernel, re, im, X.T, Y.T);
}

/** Runs a band kernel over the stored part of the column-major Y. */
function run(core: Core, kernel: BandKernel, first: number, second: number, source: View, Y: View): void {
  check(source.rows === Y.rows && source.cols === Y.cols && Y.hasContiguousColumns);
  const mark = core.scratch.mark();
  const X = isAlike(source, Y) ? source : alikeCopy(core, source, Y);
  const { type, address, rows, cols, colStride } = Y;
  const stored = Y.isPlain ? undefined : Y.stored;
  const below = stored ? Math.min(stored.below, rows) : rows;
  const above = stored ? Math.min(stored.above, cols) : cols;
  const conjugates = Number(X.conjugated !== Y.conjugated);
  core.run(
    kernel,
    type,
    rows,
    cols,
    below,
    above,
    address,
    colStride,
    X.address,
    X.colStride,
    conjugates,
    first,
    second,
  );
  core.scratch.release(mark);
}

/** Whether X can be read in step with the stored part of the column-major Y. */
function isAlike(X: View, Y: View): boolean {
  const isStored =
    X.isPlain || ((X.structure === general || X.structure === Y.structure) && covers(X.stored, Y.stored));
  return isStored && X.type === Y.type && X.hasContiguousColumns;
}

/**
 * A copy of X that can be read in step with Y. A narrow band would be huge in scratch, so X is then copied into Y
 * itself.
 */
function alikeCopy(core: Core, X: View, Y: View): View {
  if (!isNarrow(Y)) return duplicate(core, X, Y.type);
  copy(core, X, Y);
  return Y;
}

function copyToBand(core: Core, X: View, Y: View): void {
  const common = Y.as(Y.structure, intersection(X.stored, Y.stored));
  if (X.structure === general && isAlike(X, common)) {
    fill(core, ZERO, Y);
    copy(core, X, common);
  } else forEachBlock(Y, Y.stored, (at) => copy(core, blockOf(X, at), blockOf(Y, at)));
}

/** Writes out the entries that the structure and the band of X imply. */
function expand(core: Core, X: View, Y: View): void {
  const { structure, raw, stored, band } = X;
  const mirror = structure.kind === "hermitian" ? raw.H : raw.T;
  if (band || !structure.isMirrored) fill(core, ZERO, Y);
  if (structure.isMirrored) copy(core, mirror, band ? Y.as(general, transposedBand(stored)) : Y);
  copy(core, raw, Y.as(general, stored));
  if (structure.kind === "unit-triangular") fill(core, ONE, Y.diagonal);
  if (structure.kind === "hermitian") makeDiagonalReal(core, Y);
}

function convert(core: Core, X: View, Y: View): void {
  const { type, rows, cols, address, rowStride, colStride } = Y;
  core.run(
    convertKernels[X.type.id],
    type,
    rows,
    cols,
    address,
    rowStride,
    colStride,
    X.address,
    X.rowStride,
    X.colStride,
  );
  if (X.type.isComplex && X.conjugated !== Y.conjugated) copy(core, Y.conjugate, Y);
}
