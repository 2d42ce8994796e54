/** The matrix product as a sum of outer products of tiles (SUMMA; Kurzak et al., SLATE Working Note 5). */

import { type Complex, MINUS_ONE, ONE } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { rescale } from "./elementwise.js";

/** C = C − A·B, for single tiles. This is the update of every factorization. */
export function subtractProduct(flow: TaskFlow, A: Tile, B: Tile, C: Tile): void {
  flow.submit(blas.gemm, { alpha: MINUS_ONE, A, B, beta: ONE, C });
}

/**
 * C = α·A·B + β·C, in the stored part of C. The views make this hemm, symm, gbmm, herk and gemmt as well.
 * A zero β overwrites NaN.
 */
export function multiply(flow: TaskFlow, alpha: Complex, A: Tiles, B: Tiles, beta: Complex, C: Tiles): void {
  // The inner loop runs over the shorter side, so that the operands which it reuses are few enough to stay cached.
  if (C.rows > C.cols) {
    multiply(flow, alpha, B.T, A.T, beta, C.T);
    return;
  }
  const hasGaps = A.cols === 0 || A.hasZeroTiles || B.hasZeroTiles;
  if (hasGaps) rescale(flow, beta, C);
  for (let k = 0; k < A.cols; k++) {
    for (let j = B.leftOf(k); j < B.rightOf(k); j++) {
      for (let i = A.topOf(k); i < A.bottomOf(k); i++) {
        if (C.isStored(i, j))
          flow.submit(blas.gemm, {
            alpha,
            A: A.at(i, k),
            B: B.at(k, j),
            beta: k === 0 && !hasGaps ? beta : ONE,
            C: C.at(i, j),
          });
      }
    }
  }
}
