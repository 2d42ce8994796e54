/** Solving with Aasen's factors, and the inverse from them. */

import { ONE, ZERO } from "../../matrix/scalar.js";
import { Structure } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tiles } from "../../tasks/tiles.js";
import { add, completeMirror, copy, fill, fillIdentity, scale } from "../blas/elementwise.js";
import { sumOfProducts } from "../blas/trees.js";
import { invertTriangular, solveTriangular } from "../blas/triangular.js";
import { permuteRows } from "../lu/exchange.js";
import { luFactors } from "../lu/solve.js";
import type { Factors, Solver } from "../solving/factors.js";
import { type AasenTiles, lowerPart, mirrored } from "./factor.js";

export function aasenFactors(flow: TaskFlow, tiles: AasenTiles): Factors {
  const { kind, A, pivots, band, bandPivots } = tiles;
  const T = luFactors(flow, band, bandPivots);
  const L = lowerPart(A);
  const through =
    (first: Tiles, middle: (B: Tiles) => void, last: Tiles) =>
    (B: Tiles): void => {
      permuteRows(flow, pivots, B.from(1));
      solveTriangular(flow, first, B.from(1));
      middle(B);
      solveTriangular(flow, last, B.from(1));
      permuteRows(flow, pivots, B.from(1), "backward");
    };
  return {
    tiles: band,
    solve: through(L, T.solve, mirrored(kind, L)),
    solveAdjoint: through(mirrored(kind, L).H, T.solveAdjoint, L.H),
    invert: () => invertFromAasen(flow, tiles, T),
  };
}

/**
 * With M = L⁻¹, the inverse is Pᵀ·Mᴴ·T⁻¹·M·P. M takes L's place under the diagonal tiles, and the upper triangle of
 * the product fills the rest, one row of tiles at a time.
 */
function invertFromAasen(flow: TaskFlow, { kind, A, pivots }: AasenTiles, T: Solver): Tiles {
  const M = lowerPart(A);
  invertTriangular(flow, M);
  const columns = [0, 1].map(() => flow.temporary(A.type, A.height, Math.min(A.width, flow.tileSize)));
  for (let j = 0; j < A.cols; j++) {
    const [W, image] = columns.map((column) => column.slice(0, A.height, 0, A.at(j, j).cols));
    if (j === 0) fillIdentity(flow, W);
    else {
      fill(flow, ZERO, W);
      for (let i = j; i < A.rows; i++) flow.submit(entrywise.copy, { X: M.at(i - 1, j - 1), Y: W.at(i, 0) });
    }
    // The factors of T are not symmetric, and nor are their rounding errors. So solve with both T and Tᴴ and take the
    // mean, of which one triangle can be mirrored safely.
    const conjugated = (X: Tiles): Tiles => (kind === "hermitian" ? X : X.H.T);
    copy(flow, conjugated(W), image);
    T.solve(W);
    T.solveAdjoint(image);
    add(flow, W, ONE, conjugated(image), W);
    scale(flow, { re: 0.5, im: 0 }, W, W);

    if (j === 0) flow.submit(entrywise.copy, { X: W.at(0, 0), Y: A.at(0, 0) });
    for (let i = Math.max(j, 1); i < A.rows; i++) {
      const lefts = M.column(i - 1, i - 1).map((tile) => mirrored(kind, tile));
      const sum = sumOfProducts(flow, lefts, W.column(0, i));
      flow.submit(entrywise.copy, { X: mirrored(kind, sum), Y: A.at(j, i) });
      flow.discard(sum);
    }
    flow.submit(entrywise.symmetrize, { A: A.at(j, j), kind });
  }
  completeMirror(flow, A.as(Structure.of(kind, "upper")));
  permuteRows(flow, pivots, A.from(1), "backward");
  permuteRows(flow, pivots, A.T.from(1), "backward");
  return A;
}
