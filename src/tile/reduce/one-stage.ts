/** One-stage reductions of a whole column-major matrix. See kernels/library/one-stage.ts for what they leave. */

import type { Core } from "../../kernels/core.js";
import { bidiagonalKernel, CONDENSED, tridiagonalPanelKernel } from "../../kernels/library/one-stage.js";
import { CACHE_LINE } from "../../kernels/tuning.js";
import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { hermitianLower } from "../../matrix/structure.js";
import { copy, fill, makeDiagonalReal } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { TRIDIAGONAL_PANEL } from "../tuning.js";
import { check, scratch, type View } from "../view.js";

/**
 * Reduces the columns from `from` up to `to`, which are whole panels. The earlier columns must be reduced already.
 * `padded` holds the matrix as a lower triangle and is zero elsewhere, and has a cache line of extra rows under the
 * square.
 */
export function tridiagonalize(core: Core, padded: View, table: View, from: number, to: number): void {
  const { type, cols: n, address, colStride } = padded;
  check(padded.rows >= n + CACHE_LINE / type.bytes);
  check(to <= n);
  prepare(core, padded, table, from);
  const A = padded.slice(0, n);
  const mark = core.scratch.mark();
  // The workspace holds V, X and V again side by side, so that the update is the single product [V X]·[X V]ᴴ.
  const factors = scratch(core, type, padded.rows, 3 * TRIDIAGONAL_PANEL);
  const X = factors.columns(TRIDIAGONAL_PANEL, 2 * TRIDIAGONAL_PANEL);
  const dots = scratch(core, type, padded.rows, 1);
  for (const zeroed of [X, dots]) fill(core, ZERO, zeroed);
  if (from === 0) makeDiagonalReal(core, A);
  for (let first = from; first < to; first += TRIDIAGONAL_PANEL) {
    const end = Math.min(first + TRIDIAGONAL_PANEL, n);
    // biome-ignore format: the matrix, and where the results go
    core.run(
      tridiagonalPanelKernel, type, n, first, end - first, address, colStride,
      X.address, X.colStride, dots.address, table.address, table.colStride,
    );
    if (end === n) break;
    const left = factors.slice(end, n, 0, 2 * TRIDIAGONAL_PANEL);
    const right = factors.slice(end, n, TRIDIAGONAL_PANEL, factors.cols);
    copy(core, A.slice(end, n, first, end), left.columns(0, TRIDIAGONAL_PANEL));
    copy(core, A.slice(end, n, first, end), right.columns(TRIDIAGONAL_PANEL, right.cols));
    gemm(core, MINUS_ONE, left, right.H, ONE, A.slice(end, n, end, n).as(hermitianLower));
  }
  core.scratch.release(mark);
}

/**
 * Reduces a matrix to bidiagonal form. Its entries must be of order 1 at most. `padded` has a cache line's rows of
 * zeros under the matrix.
 */
export function bidiagonalize(core: Core, padded: View, table: View): void {
  const { type, cols, address, colStride } = padded;
  const rows = padded.rows - CACHE_LINE / type.bytes;
  check(rows >= cols);
  prepare(core, padded, table, 0);
  const mark = core.scratch.mark();
  const vectors = scratch(core, type, padded.rows + 1, 4);
  fill(core, ZERO, vectors);
  const [u, v, z, sum] = [0, 1, 2, 3].map((j) => vectors.columns(j, j + 1).address);
  core.run(bidiagonalKernel, type, rows, cols, address, colStride, u, v, z, sum, table.address, table.colStride);
  core.scratch.release(mark);
}

function prepare(core: Core, A: View, table: View, from: number): void {
  check(A.hasContiguousColumns && !A.conjugated && table.hasContiguousColumns && table.type === A.type);
  check(table.rows === A.cols && table.cols > CONDENSED.rightTau);
  if (from === 0) fill(core, ZERO, table);
}
