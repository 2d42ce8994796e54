/**
 * The steps of the blocked reduction to Hessenberg form. A panel's reflectors are I − V·T·Vᴴ. Until the panel ends,
 * the matrix beside it stays as it was, and W = A·V stands for their effect from the right.
 */

import type { Core } from "../../kernels/core.js";
import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { copy, fill } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { factorLeaf, product, reflect } from "../qr.js";
import type { View } from "../view.js";

/**
 * Brings the column a up to date and reduces it, which gives V and T their last column. The views hold the rows under
 * the panel's first row, and W has a column for each earlier reflector.
 */
export function reduceColumn(core: Core, a: View, V: View, T: View, W: View): void {
  const [m, j] = [V.rows, V.cols - 1];
  const [earlier, triangle] = [V.columns(0, j), T.slice(0, j, 0, j)];
  if (j > 0) updateColumns(core, a, earlier, triangle, W.columns(0, j), j - 1);

  const [v, t] = [V.columns(j, j + 1), T.columns(j, j + 1)];
  const tau = t.slice(j, j + 1);
  factorLeaf(core, a.slice(j, m), tau);
  fill(core, ZERO, v.slice(0, j));
  fill(core, ONE, v.slice(j, j + 1));
  copy(core, a.slice(j + 1, m), v.slice(j + 1, m));
  fill(core, ZERO, a.slice(j + 1, m));
  if (j === 0) return;
  gemm(core, MINUS_ONE, product(core, triangle, product(core, earlier.H, v)), tau, ZERO, t.slice(0, j));
  fill(core, ZERO, T.slice(j, j + 1, 0, j));
}

/** Applies a panel from both sides to columns C, whose indices match the rows of V from `first` on. */
export function updateColumns(core: Core, C: View, V: View, T: View, W: View, first: number): void {
  gemm(core, MINUS_ONE, W, product(core, T, V.slice(first, first + C.cols).H), ONE, C);
  reflect(core, V, T, C);
}

/** C = C·(I − V·T·Vᴴ). */
export function reflectRows(core: Core, C: View, V: View, T: View): void {
  gemm(core, MINUS_ONE, product(core, product(core, C, V), T), V.H, ONE, C);
}
