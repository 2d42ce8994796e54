/** Solving with a Cholesky factor, and the inverse from it (Kurzak et al., "Implementing Matrix Inversions", §2.1). */

import { isBounded } from "../../matrix/band.js";
import { ONE } from "../../matrix/scalar.js";
import { hermitianLower, lower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import type { Tiles } from "../../tasks/tiles.js";
import { completeMirror } from "../blas/elementwise.js";
import { invertTriangular, solveTriangular } from "../blas/triangular.js";
import type { Factors } from "../solving/factors.js";

export function choleskyFactors(flow: TaskFlow, tiles: Tiles): Factors {
  const L = tiles.as(lower);
  const solve = (B: Tiles): void => {
    solveTriangular(flow, L, B);
    solveTriangular(flow, L.H, B);
  };
  const invert = (): Tiles => {
    invertFromCholesky(flow, tiles);
    completeMirror(flow, tiles.as(hermitianLower));
    return tiles;
  };
  return { tiles, solve, solveAdjoint: solve, invert: isBounded(L.band) ? undefined : invert };
}

/** Overwrites L with the lower triangle of A⁻¹ = L⁻ᴴ·L⁻¹. The two stages overlap in the task graph. */
export function invertFromCholesky(flow: TaskFlow, tiles: Tiles): void {
  const [X, A] = [tiles.as(lower), tiles.as(hermitianLower)];
  invertTriangular(flow, X);
  flow.ahead(Infinity);
  for (let k = 0; k < X.rows; k++) {
    for (let j = 0; j < k; j++) {
      for (let i = j; i < k; i++)
        flow.submit(blas.gemm, { alpha: ONE, A: X.at(k, i).H, B: X.at(k, j), beta: ONE, C: A.at(i, j) });
    }
    for (let j = 0; j < k; j++) flow.submit(blas.trmm, { side: "left", alpha: ONE, T: X.at(k, k).H, B: X.at(k, j) });
    flow.submit(blas.lauum, { A: X.at(k, k) });
  }
}
