/** Right-looking tile Cholesky with lookahead (Kurzak et al., "Designing SLATE", §2.6). */

import { hermitianLower, lower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { elimination } from "../../tasks/operations/elimination.js";
import type { Tiles } from "../../tasks/tiles.js";
import { subtractProduct } from "../blas/multiply.js";

/**
 * Overwrites the lower triangle of A with L, where A = L·Lᴴ. If A is not positive definite, the first diagonal
 * entry of L that is not positive marks the failing minor.
 */
export function factorCholesky(flow: TaskFlow, matrix: Tiles): void {
  const A = matrix.as(hermitianLower);
  for (let k = 0; k < A.cols; k++) {
    flow.ahead(0);
    flow.submit(elimination.potrf, { A: A.at(k, k) });
    const end = A.bottomOf(k);
    for (let i = k + 1; i < end; i++)
      flow.submit(blas.trsm, { side: "right", T: A.at(k, k).as(lower).H, B: A.at(i, k) });
    for (let j = k + 1; j < end; j++) {
      flow.ahead(j - k);
      for (let i = j; i < end; i++) subtractProduct(flow, A.at(i, k), A.at(j, k).H, A.at(i, j));
    }
  }
}
