/** One-stage reductions of a whole column-major matrix. See kernels/library/one-stage.ts for what they leave. */

import type { Core } from "../../kernels/core.js";
import { bidiagonalKernel, CONDENSED, tridiagonalPanelKernel } from "../../kernels/library/one-stage.js";
import { TRIDIAGONAL_PANEL } from "../../kernels/tuning.js";
import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { hermitianLower } from "../../matrix/structure.js";
import { fill } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { check, scratch, type View } from "../view.js";

/** Reads and writes the lower triangle of A. */
export function tridiagonalize(core: Core, A: View, table: View): void {
  const { type, rows: n } = A;
  check(A.cols === n);
  prepare(core, A, table);
  const mark = core.scratch.mark();
  const X = scratch(core, type, n, TRIDIAGONAL_PANEL);
  for (let first = 0; first < n; first += TRIDIAGONAL_PANEL) {
    const rest = A.slice(first, n, first, n);
    const { rows: order, address, colStride } = rest;
    const count = Math.min(TRIDIAGONAL_PANEL, order);
    const row = table.slice(first, n).address;
    core.run(
      tridiagonalPanelKernel,
      type,
      order,
      count,
      address,
      colStride,
      X.address,
      X.colStride,
      row,
      table.colStride,
    );
    if (count === order) break;
    const V = rest.slice(count, order, 0, count);
    const Y = X.slice(count, order);
    const trailing = rest.slice(count, order, count, order).as(hermitianLower);
    gemm(core, MINUS_ONE, V, Y.H, ONE, trailing);
    gemm(core, MINUS_ONE, Y, V.H, ONE, trailing);
  }
  core.scratch.release(mark);
}

export function bidiagonalize(core: Core, A: View, table: View): void {
  const { type, rows, cols, address, colStride } = A;
  check(rows >= cols);
  prepare(core, A, table);
  const mark = core.scratch.mark();
  const u = scratch(core, type, cols, 1).address;
  const z = scratch(core, type, rows, 1).address;
  core.run(bidiagonalKernel, type, rows, cols, address, colStride, u, z, table.address, table.colStride);
  core.scratch.release(mark);
}

function prepare(core: Core, A: View, table: View): void {
  check(A.hasContiguousColumns && !A.conjugated && table.hasContiguousColumns && table.type === A.type);
  check(table.rows === A.cols && table.cols > CONDENSED.rightTau);
  fill(core, ZERO, table);
}
