/** Operations that pass over a view once and yield a vector. */

import type { Core } from "../kernels/core.js";
import { modulusKernel } from "../kernels/library/elementwise.js";
import { gemvKernels, type Level2Kernels, reductionKernels } from "../kernels/library/level2.js";
import { DIAGONAL, skewedLength, union } from "../matrix/band.js";
import { type Complex, MINUS_ONE, ONE, ZERO } from "../matrix/scalar.js";
import { general } from "../matrix/structure.js";
import { blockOf, forEachBlock, isNarrow } from "./band.js";
import { axpy, contiguous, copy, dense, duplicate, fill, makeDiagonalReal, rescale } from "./elementwise.js";
import { check, scratch, View } from "./view.js";

export const reductions = ["max", "sum", "sumOfSquares"] as const;
export type Reduction = (typeof reductions)[number];

/** y = α·A·x + β·y, for any A. */
export function gemv(core: Core, alpha: Complex, A: View, x: View, beta: Complex, y: View): void {
  const mark = core.scratch.mark();
  const product = scratch(core, y.type, y.rows, 1);
  fill(core, ZERO, product);
  accumulate(core, gemvKernels, A, contiguous(core, x, A.type), product);
  rescale(core, beta, y);
  axpy(core, alpha, product, y);
  core.scratch.release(mark);
}

/** Folds |A(i, j)|·weights(j) into y(i), for every j. NaN propagates. */
export function reduceRows(core: Core, reduction: Reduction, A: View, weights: View | undefined, y: View): void {
  const mark = core.scratch.mark();
  const x = weights ?? scratch(core, A.type.real, A.cols, 1);
  if (!weights) fill(core, ONE, x);
  const result = contiguous(core, y, A.type.real);
  accumulate(core, reductionKernels[reduction], A, contiguous(core, x, A.type.real), result);
  if (result !== y) copy(core, result, y);
  core.scratch.release(mark);
}

/** Folds the largest |A(i, j) − B(i, j)|·weights(j) into y(i). */
export function reduceDifference(core: Core, A: View, B: View, weights: View, y: View): void {
  if (isNarrow(A)) {
    forEachBlock(A, union(A.shown, B.shown), (at) =>
      reduceDifference(core, blockOf(A, at), blockOf(B, at), weights.slice(at.c0, at.c1), y.slice(at.r0, at.r1)),
    );
    return;
  }
  const mark = core.scratch.mark();
  const oriented = (X: View): View => (A.isColumnMajor ? X : X.T);
  const difference = oriented(duplicate(core, oriented(B), B.type));
  axpy(core, MINUS_ONE, A, difference);
  reduceRows(core, "max", difference, weights, y);
  core.scratch.release(mark);
}

/** A real view of the moduli of a complex A's entries. A has no structure. */
export function moduli(core: Core, A: View): View {
  if (!A.isColumnMajor) return moduli(core, A.T).T;
  const { type, address, rows, cols, colStride, band } = A;
  if (band) {
    // The columns of a skewed band overlap in memory, so its whole storage is taken as one column.
    const stride = colStride / type.bytes;
    const span = moduli(core, View.strided(type, address, skewedLength(rows, cols, stride), 1, "column", 0));
    return View.strided(type.real, span.address, rows, cols, "column", stride).as(general, band);
  }
  const Y = scratch(core, type.real, rows, cols);
  core.run(modulusKernel, type, rows, cols, Y.address, Y.colStride, address, colStride);
  return Y;
}

/** Bands without structure that add up to A. */
function plainBands(core: Core, A: View): View[] {
  const { type, rows, cols, structure, stored } = A;
  if (structure === general || structure.kind === "triangular") return [A.as(general, stored)];
  const beside = A.as(general, structure.isLower ? { ...stored, above: -1 } : { ...stored, below: -1 });
  const entries = scratch(core, type, rows, 1);
  copy(core, A.diagonal, entries.slice(0, Math.min(rows, cols)));
  // With a column stride of 0, entry (j, j) of this view is the j-th of `entries`.
  const diagonal = View.strided(type, entries.address, rows, cols, "column", 0).as(general, DIAGONAL);
  if (structure.kind === "unit-triangular") fill(core, ONE, entries);
  if (structure.kind === "hermitian") makeDiagonalReal(core, diagonal);
  if (!structure.isMirrored) return [beside, diagonal];
  return [beside, diagonal, structure.kind === "hermitian" ? beside.H : beside.T];
}

/**
 * Accumulates A·x into y with the given kernels. If A is complex and the vectors are real, the kernels get the moduli
 * of A.
 */
function accumulate(core: Core, kernels: Level2Kernels, A: View, x: View, y: View): void {
  check(A.rows === y.rows && A.cols === x.rows && x.type === y.type && y.hasContiguousColumns);
  const start = core.scratch.mark();
  // A triangle is read in place, as a band, unless its moduli have to be formed first.
  const isBand = isNarrow(A) || (A.structure.kind === "triangular" && A.type === y.type);
  for (const part of isBand ? plainBands(core, A) : [dense(core, A)]) {
    const mark = core.scratch.mark();
    runKernel(core, kernels, A.type === y.type ? part : moduli(core, part), x, y);
    core.scratch.release(mark);
  }
  core.scratch.release(start);
}

function runKernel(core: Core, kernels: Level2Kernels, A: View, x: View, y: View): void {
  check(A.type === y.type);
  const { type, rows, cols, address, colStride, conjugated, band } = A.isColumnMajor ? A : A.T;
  const kernel = (A.isColumnMajor ? kernels.columnMajor : kernels.rowMajor)[band ? "banded" : "dense"];
  // biome-ignore format: the operands, and the band
  core.run(
    kernel, type, rows, cols, address, colStride, x.address, y.address, Number(conjugated),
    Math.min(band?.below ?? rows, rows), Math.min(band?.above ?? cols, cols),
  );
}
