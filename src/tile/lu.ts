/** LU factorization of a panel, by recursive halving of its columns (Toledo, Gustavson). */

import type { Core } from "../kernels/core.js";
import { luLeafKernels } from "../kernels/library/leaves.js";
import { swapInColumnsKernel } from "../kernels/library/swap.js";
import { float64, MINUS_ONE, ONE } from "../matrix/scalar.js";
import { unitLower } from "../matrix/structure.js";
import { gemm } from "./gemm.js";
import { stack, unstack } from "./stack.js";
import { trsmLeft } from "./trsm.js";
import { LEAF_PRODUCTS } from "./tuning.js";
import { check, type View } from "./view.js";

/**
 * Overwrites the panel that `tiles` form, top to bottom, with L and U. Step i exchanges the panel's rows i and
 * pivots(i) − origin. The work is done in `workspace`, whose contiguous columns suit the search for pivots.
 */
export function getrf(
  core: Core,
  tiles: readonly View[],
  pivots: View,
  origin: number,
  threshold: number,
  workspace: View,
): void {
  const A = stack(core, tiles, workspace);
  factorPanel(core, A, pivots, origin, threshold);
  unstack(core, A, tiles);
}

/**
 * LU of a column-major band, in place. The band has `above` diagonals over the main one, and its storage has room for
 * the fill-in.
 */
export function gbtrf(core: Core, A: View, above: number, pivots: View, threshold: number): void {
  const { type, rows, cols, address, colStride } = A;
  const below = Math.min(A.stored.below, rows - 1);
  check(A.hasContiguousColumns && !A.conjugated && A.stored.above >= Math.min(below + above, cols - 1));
  check(pivots.hasContiguousColumns && pivots.type === float64 && pivots.rows === Math.min(rows, cols));
  core.run(luLeafKernels.banded, type, rows, cols, address, colStride, pivots.address, 0, threshold, below, above);
}

/** LU of a panel that is one column-major view already, in place. The arguments are those of `getrf`. */
export function factorPanel(core: Core, A: View, pivots: View, origin: number, threshold: number): void {
  check(A.hasContiguousColumns && pivots.hasContiguousColumns && pivots.type === float64);
  check(pivots.rows === Math.min(A.rows, A.cols));
  factor(core, A, pivots, origin, threshold);
}

/** @param origin The row of the whole matrix at which A starts. */
function factor(core: Core, A: View, pivots: View, origin: number, threshold: number): void {
  const { rows: m, cols: n } = A;
  const leaf = core.tuning.luLeaf;
  if (n <= m && (n <= leaf || m * n * n * A.type.parts ** 2 <= LEAF_PRODUCTS.lu)) {
    core.run(luLeafKernels.dense, A.type, m, n, A.address, A.colStride, pivots.address, origin, threshold);
    return;
  }
  const h = m < n ? m : Math.ceil(n / 2 / leaf) * leaf;
  const A11 = A.slice(0, h, 0, h);
  const A12 = A.slice(0, h, h, n);
  const A21 = A.slice(h, m, 0, h);
  const A22 = A.slice(h, m, h, n);
  const first = pivots.slice(0, h);
  const second = pivots.slice(h, pivots.rows);
  factor(core, A.columns(0, h), first, origin, threshold);
  swap(core, first, origin, A.columns(h, n));
  trsmLeft(core, A11.as(unitLower), A12);
  if (h === m) return;
  gemm(core, MINUS_ONE, A21, A12, ONE, A22);
  factor(core, A22, second, origin + h, threshold);
  swap(core, second, origin + h, A21);
}

function swap(core: Core, pivots: View, origin: number, A: View): void {
  core.run(swapInColumnsKernel, A.type, pivots.rows, pivots.address, origin, A.cols, A.address, A.colStride);
}
