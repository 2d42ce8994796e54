/** QR factorization of a panel in compact WY form, by recursive halving of its columns (Elmroth and Gustavson). */

import type { Core } from "../kernels/core.js";
import { qrLeafKernel } from "../kernels/library/householder.js";
import { MINUS_ONE, ONE, ZERO } from "../matrix/scalar.js";
import { upper } from "../matrix/structure.js";
import { copy, fill } from "./elementwise.js";
import { gemm } from "./gemm.js";
import { stack, unstack } from "./stack.js";
import { LEAF_PRODUCTS } from "./tuning.js";
import { check, scratch, type View } from "./view.js";

/**
 * Overwrites the panel that `tiles` form, top to bottom, with V and R, where panel = (I − V·T·Vᴴ)·R. If the tiles are
 * two upper triangles, the first becomes R and the second the lower part of V, whose upper part is then the identity.
 */
export function geqrf(core: Core, tiles: readonly View[], T: View, workspace: View): void {
  const A = stack(core, tiles, workspace);
  const count = Math.min(A.rows, A.cols);
  check(T.rows === count && T.cols === count && T.type === A.type);
  const mark = core.scratch.mark();
  const V = A.columns(0, count);
  const R = scratch(core, A.type, count, count);
  const product = scratch(core, A.type, count, count);
  fill(core, ZERO, product);
  factor(core, V, R, product);
  if (count < A.cols) reflect(core, V, product, A.columns(count, A.cols));
  copy(core, R, V.slice(0, count).as(upper));
  copy(core, product, T);
  unstack(core, A, tiles);
  core.scratch.release(mark);
}

/**
 * Unblocked QR in compact WY form. A becomes V and R, and T, which must be zero on entry, becomes the triangular
 * factor.
 */
export function factorLeaf(core: Core, A: View, T: View): void {
  check(A.rows >= A.cols && T.rows === A.cols && T.cols === A.cols && T.type === A.type);
  check(A.hasContiguousColumns && T.hasContiguousColumns && !A.conjugated && !T.conjugated);
  core.run(qrLeafKernel, A.type, A.rows, A.cols, A.address, A.colStride, T.address, T.colStride);
}

/** A becomes V with its ones and zeros written out, so that every product is a plain one. */
function factor(core: Core, A: View, R: View, T: View): void {
  const { rows: m, cols: n } = A;
  const leaf = core.tuning.qrLeaf;
  if (n <= leaf || m * n * n * A.type.parts ** 2 <= LEAF_PRODUCTS.qr) {
    factorLeaf(core, A, T);
    move(core, A.slice(0, n).as(upper), R.as(upper));
    fill(core, ONE, A.diagonal);
    return;
  }
  const h = Math.ceil(n / 2 / leaf) * leaf;
  const T1 = T.slice(0, h, 0, h);
  const T2 = T.slice(h, n, h, n);
  const V2 = A.slice(h, m, h, n);
  factor(core, A.columns(0, h), R.slice(0, h, 0, h), T1);
  reflect(core, A.columns(0, h), T1, A.columns(h, n));
  move(core, A.slice(0, h, h, n), R.slice(0, h, h, n));
  factor(core, V2, R.slice(h, n, h, n), T2);

  const mark = core.scratch.mark();
  const coupling = product(core, T1, product(core, A.slice(h, m, 0, h).H, V2));
  gemm(core, MINUS_ONE, coupling, T2, ZERO, T.slice(0, h, h, n));
  core.scratch.release(mark);
}

/** C = (I − V·T·Vᴴ)ᴴ·C. */
export function reflect(core: Core, V: View, T: View, C: View): void {
  const mark = core.scratch.mark();
  gemm(core, MINUS_ONE, V, product(core, T.H, product(core, V.H, C)), ONE, C);
  core.scratch.release(mark);
}

/** A·B, in scratch. */
export function product(core: Core, A: View, B: View): View {
  const C = scratch(core, A.type, A.rows, B.cols);
  gemm(core, ONE, A, B, ZERO, C);
  return C;
}

function move(core: Core, X: View, Y: View): void {
  copy(core, X, Y);
  fill(core, ZERO, X);
}
