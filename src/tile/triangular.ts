/** Products and inverses of triangular tiles, in place. */

import type { Core } from "../kernels/core.js";
import { type Complex, ONE, ZERO } from "../matrix/scalar.js";
import { hermitianLower, lower } from "../matrix/structure.js";
import { copy, duplicate, fill } from "./elementwise.js";
import { gemm } from "./gemm.js";
import { trsmLeft } from "./trsm.js";
import { scratch, type View } from "./view.js";

/** B = α·T·B. */
export function trmm(core: Core, alpha: Complex, T: View, B: View): void {
  const mark = core.scratch.mark();
  const original = scratch(core, B.type, B.rows, B.cols, B.isColumnMajor ? "column" : "row");
  copy(core, B, original);
  gemm(core, alpha, T, original, ZERO, B);
  core.scratch.release(mark);
}

/** T = T⁻¹. */
export function trtri(core: Core, T: View): void {
  const mark = core.scratch.mark();
  const X = scratch(core, T.type, T.rows, T.cols, "row");
  fill(core, ZERO, X);
  fill(core, ONE, X.diagonal);
  trsmLeft(core, T, X);
  copy(core, X, T);
  core.scratch.release(mark);
}

/** The lower triangle of A, which is L, becomes that of Lᴴ·L. */
export function lauum(core: Core, A: View): void {
  const mark = core.scratch.mark();
  const L = duplicate(core, A.as(lower), A.type);
  gemm(core, ONE, L.H, L, ZERO, A.as(hermitianLower));
  core.scratch.release(mark);
}
