/** Cholesky factorization of one tile, by recursive halving. */

import type { Core } from "../kernels/core.js";
import { choleskyLeafKernels } from "../kernels/library/leaves.js";
import { MINUS_ONE, ONE } from "../matrix/scalar.js";
import { general, hermitianLower, lower } from "../matrix/structure.js";
import { copy, duplicate } from "./elementwise.js";
import { gemm } from "./gemm.js";
import { trsmRight } from "./trsm.js";
import { check, type View } from "./view.js";

/** Overwrites the lower triangle of A with L, where A = L·Lᴴ. A failed pivot leaves zero or NaN on the diagonal. */
export function potrf(core: Core, A: View): void {
  check(A.rows === A.cols);
  const mark = core.scratch.mark();
  const isReady = A.hasContiguousColumns && !A.conjugated;
  const L = isReady ? A.as(general) : duplicate(core, A.as(general), A.type);
  factor(core, L);
  if (!isReady) copy(core, L, A.as(lower));
  core.scratch.release(mark);
}

function factor(core: Core, A: View): void {
  const n = A.rows;
  const leaf = core.tuning.choleskyLeaf;
  if (n <= leaf || A.band) {
    const kernel = choleskyLeafKernels[A.band ? "banded" : "dense"];
    core.run(kernel, A.type, n, A.address, A.colStride, Math.min(A.band?.below ?? n, n));
    return;
  }
  const h = Math.ceil(n / 2 / leaf) * leaf;
  const A11 = A.slice(0, h, 0, h);
  const A21 = A.slice(h, n, 0, h);
  const A22 = A.slice(h, n, h, n);
  factor(core, A11);
  trsmRight(core, A11.as(lower).H, A21);
  gemm(core, MINUS_ONE, A21, A21.H, ONE, A22.as(hermitianLower));
  factor(core, A22);
}
