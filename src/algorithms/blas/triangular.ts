/** Solving with, multiplying by and inverting a triangular view, by tiles and in place. */

import { isBounded } from "../../matrix/band.js";
import { type Complex, MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { general, Structure } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import type { Tiles } from "../../tasks/tiles.js";
import type { Factors } from "../solving/factors.js";
import { fill } from "./elementwise.js";
import { subtractProduct } from "./multiply.js";

/** B = T⁻¹·B. */
export function solveTriangular(flow: TaskFlow, T: Tiles, B: Tiles): void {
  for (let step = 0; step < T.rows; step++) {
    const k = T.structure.isLower ? step : T.rows - 1 - step;
    for (let j = 0; j < B.cols; j++) substituteStep(flow, T, k, B, j);
  }
}

/** Solves for tile (k, j) of B, and subtracts its contribution from the other tiles in its column. */
export function substituteStep(flow: TaskFlow, T: Tiles, k: number, B: Tiles, j: number): void {
  flow.ahead(0);
  flow.submit(blas.trsm, { side: "left", T: T.at(k, k), B: B.at(k, j) });
  forEachBeside(T, k, (i) => {
    flow.ahead(Math.abs(i - k));
    subtractProduct(flow, T.at(i, k), B.at(k, j), B.at(i, j));
  });
}

/** B = α·T·B. */
export function multiplyTriangular(flow: TaskFlow, alpha: Complex, T: Tiles, B: Tiles): void {
  for (let step = 0; step < T.rows; step++) {
    const k = T.structure.isLower ? T.rows - 1 - step : step;
    for (let j = 0; j < B.cols; j++) {
      forEachBeside(T, k, (i) =>
        flow.submit(blas.gemm, { alpha, A: T.at(i, k), B: B.at(k, j), beta: ONE, C: B.at(i, j) }),
      );
      flow.submit(blas.trmm, { side: "left", alpha, T: T.at(k, k), B: B.at(k, j) });
    }
  }
}

/**
 * T = T⁻¹ (Kurzak et al., "Implementing Matrix Inversions", §2.1). The steps are ordered as substitution in L·X = I
 * would take them, so that L·X − I is small, and for an upper triangle X·U − I, which the inverse from LU needs.
 */
export function invertTriangular(flow: TaskFlow, T: Tiles): void {
  const L = T.structure.isLower ? T : T.T;
  for (let k = 0; k < L.cols; k++) {
    for (let j = 0; j < k; j++) substituteStep(flow, L, k, L, j);
    flow.submit(blas.trtri, { T: L.at(k, k) });
    for (let i = k + 1; i < L.rows; i++)
      flow.submit(blas.trmm, { side: "right", alpha: MINUS_ONE, T: L.at(k, k), B: L.at(i, k) });
  }
}

/** A triangular matrix is its own factorization. */
export function triangularFactors(flow: TaskFlow, T: Tiles): Factors {
  const invert = (): Tiles => {
    invertTriangular(flow, T);
    fill(flow, ZERO, T.as(Structure.of("unit-triangular", T.structure.transposed.uplo)));
    return T.as(general);
  };
  return {
    tiles: T,
    solve: (B) => solveTriangular(flow, T, B),
    solveAdjoint: (B) => solveTriangular(flow, T.H, B),
    invert: isBounded(T.band) ? undefined : invert,
  };
}

/** Visits the row indices of the nonzero off-diagonal tiles of column k, the nearest to the diagonal first. */
function forEachBeside(T: Tiles, k: number, visit: (i: number) => void): void {
  for (let i = k + 1; i < T.bottomOf(k); i++) visit(i);
  for (let i = k - 1; i >= T.topOf(k); i--) visit(i);
}
