/** The matrix product on views: BLIS's cache blocking around the macro-kernel. */

import type { Core } from "../kernels/core.js";
import { gemmKernels } from "../kernels/library/gemm.js";
import { microRows } from "../kernels/library/micro-tile.js";
import type { Tuning } from "../kernels/tuning.js";
import { type Complex, conjugate, ONE, type ScalarType, ZERO } from "../matrix/scalar.js";
import { general } from "../matrix/structure.js";
import { blockOf, forEachBlock, forEachTerm, isNarrow } from "./band.js";
import { axpy, dense, makeDiagonalReal, rescale } from "./elementwise.js";
import { gemv } from "./level2.js";
import { type Panels, panelsOf } from "./panels.js";
import { LEAST_DIAGONAL_BLOCK, THIN_PRODUCT } from "./tuning.js";
import { vendorGemm } from "./vendor.js";
import { check, scratch, type View } from "./view.js";

/** C = α·A·B + β·C. Only the stored triangle or band of C is computed. A zero β overwrites NaN. */
export function gemm(core: Core, alpha: Complex, A: View, B: View, beta: Complex, C: View): void {
  check(A.rows === C.rows && B.cols === C.cols && A.cols === B.rows && A.type === C.type && B.type === C.type);
  const mark = core.scratch.mark();
  const isThin = C.isPlain && Math.min(C.rows, C.cols) <= THIN_PRODUCT;
  if (C.conjugated) gemm(core, conjugate(alpha), A.conjugate, B.conjugate, conjugate(beta), C.conjugate);
  else if (C.band || (!C.isPlain && (isNarrow(A) || isNarrow(B)))) intoStoredPart(core, alpha, A, B, beta, C);
  else if (!isThin && C.isPlain && isNarrow(A)) byBand(core, alpha, A, dense(core, B), beta, C);
  else if (!isThin && C.isPlain && isNarrow(B)) byBand(core, alpha, B.T, dense(core, A).T, beta, C.T);
  else if (isThin ? C.rows < C.cols : !C.isColumnMajor) gemm(core, alpha, B.T, A.T, beta, C.T);
  else if (A.cols === 0) rescale(core, beta, C);
  else if (isThin) byColumns(core, alpha, isNarrow(A) ? A : dense(core, A), dense(core, B), beta, C);
  else if (!vendorGemm(core, alpha, A, B, beta, C)) byBlocks(core, alpha, A, B, beta, C);
  core.scratch.release(mark);
}

function byColumns(core: Core, alpha: Complex, A: View, B: View, beta: Complex, C: View): void {
  for (let j = 0; j < C.cols; j++) gemv(core, alpha, A, B.columns(j, j + 1), beta, C.columns(j, j + 1));
}

function byBand(core: Core, alpha: Complex, A: View, B: View, beta: Complex, C: View): void {
  rescale(core, beta, C);
  forEachBlock(A, A.shown, (at) =>
    gemm(core, alpha, blockOf(A, at), B.slice(at.c0, at.c1), ONE, C.slice(at.r0, at.r1)),
  );
}

/**
 * The product for a C that stores only a band or a triangle. Each block of C is computed whole in scratch, from the
 * blocks of A and B that are not zero.
 */
function intoStoredPart(core: Core, alpha: Complex, A: View, B: View, beta: Complex, C: View): void {
  rescale(core, beta, C);
  forEachBlock(C, C.stored, (at) => {
    const mark = core.scratch.mark();
    const sum = scratch(core, C.type, at.r1 - at.r0, at.c1 - at.c0);
    rescale(core, ZERO, sum);
    forEachTerm(A, B, at, (left, right) => gemm(core, alpha, left, right, ONE, sum));
    axpy(core, ONE, sum, blockOf(C, at));
    core.scratch.release(mark);
  });
  if (C.structure.kind === "hermitian") makeDiagonalReal(core, C);
}

function byBlocks(core: Core, alpha: Complex, A: View, B: View, beta: Complex, C: View): void {
  const { tuning, scratch } = core;
  const depth = Math.ceil(A.cols / Math.ceil(A.cols / tuning.depthBlock));
  // A slice off the diagonal loses its structure, so an operand that is cut along the depth is written out first.
  const left = depth < A.cols ? dense(core, A) : A;
  const right = depth < A.cols ? dense(core, B) : B;
  const mark = scratch.mark();
  for (let p = 0; p < A.cols; p += depth) {
    const end = Math.min(p + depth, A.cols);
    const panels = panelsOf(core, "right", right.slice(p, end).T, C.rows / microRows(tuning, C.type));
    multiplyByPanels(core, alpha, left.columns(p, end), panels, p === 0 ? beta : ONE, C);
    scratch.release(mark);
  }
}

/** C = α·A·rightᵀ + β·C, where `right` is in panels already and A is packed here, a block at a time. */
export function multiplyByPanels(core: Core, alpha: Complex, A: View, right: Panels, beta: Complex, C: View): void {
  const { tuning, scratch } = core;
  const height = A.isPlain && C.isPlain ? rowsInCache(tuning, C.type, C.rows, A.cols) : C.rows;
  const mark = scratch.mark();
  for (let i = 0; i < C.rows; i += height) {
    const block = A.slice(i, Math.min(i + height, C.rows));
    const left = panelsOf(core, "left", block, right.count);
    multiplyPanels(core, alpha, left, right, beta, C.slice(i, i + block.rows));
    scratch.release(mark);
  }
}

/** C = α·left·rightᵀ + β·C, for a column-major C that is not conjugated. */
export function multiplyPanels(core: Core, alpha: Complex, left: Panels, right: Panels, beta: Complex, C: View): void {
  check(left.length === C.rows && right.length === C.cols && left.depth === right.depth);
  check(left.type === C.type && right.type === C.type && C.hasContiguousColumns && !C.conjugated);

  const kernel = right.rowStride === undefined ? gemmKernels.packed : gemmKernels.inPlace;
  /** Updates `target` with the part of the product that starts at (top, first). */
  const update = (top: number, first: number, { re, im }: Complex, target: View): void => {
    const { type, rows, cols, address, colStride } = target;
    const height = left.stepFor(rowsInCache(core.tuning, type, rows, left.depth));
    const width = right.stepFor(cols);
    const readsTarget = Number(re !== 0 || im !== 0);
    for (let i = 0; i < rows; i += height) {
      for (let j = 0; j < cols; j += width) {
        const from = Math.max(left.firstColumn(top + i), right.firstColumn(first + j));
        const to = Math.min(left.endColumn(top + i + height), right.endColumn(first + j + width));
        // biome-ignore format: one line for the shape and for each operand
        core.run(
          kernel, type, Math.min(height, rows - i), Math.min(width, cols - j), to - from,
          left.at(top + i) + from * left.step, left.step, left.stride,
          right.at(first + j) + from * right.step, right.stride, right.rowStride ?? 0,
          address + i * type.bytes + j * colStride, colStride,
          alpha.re, alpha.im, re, im, readsTarget,
        );
      }
    }
  };

  if (C.structure === general) {
    update(0, 0, beta, C);
    return;
  }

  // A triangle is a staircase of rectangles, and of diagonal blocks that are computed whole in scratch.
  check(C.rows === C.cols);
  const size = diagonalBlockSize(left.width, right.width);
  const mark = core.scratch.mark();
  const side = scratch(core, C.type, size, size);
  for (let j = 0; j < C.cols; j += size) {
    const end = Math.min(j + size, C.cols);
    const diagonal = C.slice(j, end, j, end);
    const product = side.slice(0, end - j, 0, end - j);
    update(j, j, ZERO, product);
    rescale(core, beta, diagonal);
    axpy(core, ONE, product, diagonal);
    if (C.structure.isLower) update(end, j, beta, C.slice(end, C.rows, j, end));
    else update(0, j, beta, C.slice(0, j, j, end));
  }
  if (C.structure.kind === "hermitian") makeDiagonalReal(core, C);
  core.scratch.release(mark);
}

/** The height of equal blocks of whole micro-tiles that cover `rows`, and each stay in cache. */
export function rowsInCache(tuning: Tuning, type: ScalarType, rows: number, depth: number): number {
  const unit = microRows(tuning, type);
  const blocks = Math.max(1, Math.ceil((rows * depth * type.bytes) / tuning.leftBlockBytes));
  return Math.ceil(rows / blocks / unit) * unit;
}

function diagonalBlockSize(leftWidth: number, rightWidth: number): number {
  let size = leftWidth;
  while (size % rightWidth !== 0 || size < LEAST_DIAGONAL_BLOCK) size += leftWidth;
  return size;
}
