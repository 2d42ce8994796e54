/** Operations that pass over a view once and yield a vector. */

import type { Core } from "../kernels/core.js";
import { modulusKernel } from "../kernels/library/elementwise.js";
import { gemvKernels, type Level2Kernels, reductionKernels } from "../kernels/library/level2.js";
import { union } from "../matrix/band.js";
import { type Complex, MINUS_ONE, ONE, ZERO } from "../matrix/scalar.js";
import { blockOf, forEachBlock, isNarrow, plainBands } from "./band.js";
import { axpy, contiguous, copy, dense, duplicate, fill, rescale } from "./elementwise.js";
import { check, scratch, type View } from "./view.js";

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

/** A real view of the moduli of a complex A's entries. */
function moduli(core: Core, A: View): View {
  if (!A.isColumnMajor) return moduli(core, A.T).T;
  const Y = scratch(core, A.type.real, A.rows, A.cols);
  core.run(modulusKernel, A.type, A.rows, A.cols, Y.address, Y.colStride, A.address, A.colStride);
  return Y;
}

/** Vectors of a real type against a complex A stand for kernels that take its moduli. */
function accumulate(core: Core, kernels: Level2Kernels, A: View, x: View, y: View): void {
  check(A.rows === y.rows && A.cols === x.rows && x.type === y.type && y.hasContiguousColumns);
  const mark = core.scratch.mark();
  if (!isNarrow(A)) runKernel(core, kernels, A.type === y.type ? dense(core, A) : moduli(core, dense(core, A)), x, y);
  else {
    const bands = A.type === y.type ? plainBands(A) : undefined;
    if (bands) for (const band of bands) runKernel(core, kernels, band, x, y);
    else {
      forEachBlock(A, A.shown, (at) =>
        accumulate(core, kernels, blockOf(A, at), x.slice(at.c0, at.c1), y.slice(at.r0, at.r1)),
      );
    }
  }
  core.scratch.release(mark);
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
