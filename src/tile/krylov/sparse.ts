/**
 * Sparse matrices times vectors. Their streams were packed from checked indices: see
 * packages/sparse/storage/packing.ts.
 */

import type { Core } from "../../kernels/core.js";
import { diagonalProductKernel, sparseProductKernels, sparseSweepKernel } from "../../kernels/library/sparse.js";
import { type Complex, ZERO } from "../../matrix/scalar.js";
import { check, scratch, type View } from "../view.js";

/** Some rows of a sparse matrix. The indices are 32-bit integers stored in a view of type float32. */
export interface Packed<Part = View> {
  readonly indices: Part;
  readonly values: Part;
  readonly rows: number;
  /** Every column index is below this bound, so x must have at least this many rows. */
  readonly reach: number;
}

/** y = α·A·x + β·u + γ·w. */
export interface Shift<Part = View> {
  readonly alpha: number;
  readonly beta: Complex;
  readonly u: Part;
  readonly gamma: number;
  readonly w: Part;
}

/**
 * Checks that all the views have y's type and height, and contiguous, unconjugated columns, as the vector kernels
 * assume.
 */
export function checkAlike(y: View, ...others: readonly View[]): void {
  for (const x of [y, ...others]) check(x.type === y.type && x.rows === y.rows && isRun(x));
}

function isRun(x: View): boolean {
  return x.hasContiguousColumns && !x.conjugated && x.cols > 0;
}

function checkProduct(A: Packed, x: View, y: View): void {
  check(
    A.rows === y.rows && A.reach <= x.rows && A.values.type === y.type && x.type === y.type && isRun(x) && isRun(y),
  );
}

/** y = A·x, and sum = Re(uᴴ·y), where u is y itself by default. */
export function multiplySparse(core: Core, A: Packed, x: View, y: View, sum?: View, u?: View): void {
  runProduct(core, u ? "measured" : "plain", A, x, y, { alpha: 1, beta: ZERO, u: u ?? y, gamma: 0, w: y }, sum);
}

export function multiplyShifted(core: Core, A: Packed, x: View, y: View, shift: Shift): void {
  runProduct(core, "shifted", A, x, y, shift);
}

function runProduct(
  core: Core,
  kind: keyof typeof sparseProductKernels,
  A: Packed,
  x: View,
  y: View,
  { alpha, beta, u, gamma, w }: Shift,
  sum?: View,
): void {
  checkProduct(A, x, y);
  checkAlike(y, u, w);
  const mark = core.scratch.mark();
  const total = sum ?? scratch(core, y.type, 1, 1);
  check(total.type === y.type && total.rows * total.cols === 1);
  // biome-ignore format: the matrix, the vectors, the scalars
  core.run(
    sparseProductKernels[kind], y.type, y.rows, A.indices.address, A.values.address,
    x.address, y.address, u.address, w.address,
    alpha, beta.re, beta.im, gamma, total.address,
  );
  core.scratch.release(mark);
}

/** y = T⁻¹·b, for a triangle that was packed in the order in which its rows are solved. b may be y. */
export function solveSparse(core: Core, T: Packed, isLower: boolean, b: View, y: View): void {
  checkProduct(T, y, y);
  checkAlike(y, b);
  const [first, step] = isLower ? [0, 1] : [y.rows - 1, -1];
  core.run(sparseSweepKernel, y.type, y.rows, first, step, T.indices.address, T.values.address, b.address, y.address);
}

/** y = diag(d)·x. */
export function multiplyByDiagonal(core: Core, d: View, x: View, y: View): void {
  checkAlike(y, d, x);
  core.run(diagonalProductKernel, y.type, y.rows, d.address, x.address, y.address);
}
