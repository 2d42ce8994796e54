/**
 * Aasen's factorization by blocks, P·A·Pᵀ = L·T·Lᴴ with a block tridiagonal T (Ballard et al., "Communication-avoiding
 * symmetric-indefinite factorization"; SLATE Users' Guide, §7.2.8). For a symmetric matrix, read ᵀ for ᴴ throughout.
 *
 * With H = T·Lᴴ, which is block Hessenberg, A = L·H. Column j of that gives first T(j, j), and then a panel whose LU
 * factors are the next column of L and H(j + 1, j).
 */

import { float64 } from "../../matrix/scalar.js";
import { unitLower, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy } from "../blas/elementwise.js";
import { subtractProducts, sumOfProducts } from "../blas/trees.js";
import { exchangeRows } from "../lu/exchange.js";
import { factorLu, luBand } from "../lu/factor.js";
import { partialPivoting } from "../lu/panels.js";
import type { Mirror } from "../solving/inspect.js";

export interface AasenTiles {
  readonly kind: Mirror;
  /** The factored matrix, from which `lowerPart` takes L. */
  readonly A: Tiles;
  /** The exchanges of the rows under the first tile, numbered from there. */
  readonly pivots: Tiles;
  /** The LU factors of T, and their exchanges. */
  readonly band: Tiles;
  readonly bandPivots: Tiles;
}

/**
 * L without its first row and column of tiles, which are those of the identity. It is stored one tile to the left of
 * its place.
 */
export function lowerPart(A: Tiles): Tiles {
  const rest = A.from(1);
  return rest.slice(0, rest.height, 0, rest.height).as(unitLower);
}

export function mirrored<Part extends { T: Part; H: Part }>(kind: Mirror, X: Part): Part {
  return kind === "hermitian" ? X.H : X.T;
}

/**
 * Factors A, of which both triangles are stored, in place. If `isKept`, T and its factors are allocated as outputs and
 * the pivots as results. Otherwise all are temporaries.
 */
export function factorAasen(flow: TaskFlow, A: Tiles, kind: Mirror, isKept: boolean): AasenTiles & { T: Tiles } {
  const { type, height: n } = A;
  const size = flow.tileSize;
  const [matrix, vector] = isKept ? (["output", "result"] as const) : (["temporary", "temporary"] as const);
  const T = flow[matrix](type, n, n, "column", A.rows > 1 ? { below: size, above: size, padding: size } : undefined);
  const pivots = flow[vector](float64, A.from(1).height, 1);
  for (let j = 0; j < A.cols; j++) step(flow, A, T, pivots, j, kind);

  const band = flow[matrix](type, n, n, "column", luBand(flow, T));
  const bandPivots = flow[vector](float64, n, 1);
  copy(flow, T, band);
  factorLu(flow, band, bandPivots, partialPivoting);
  return { kind, A, pivots, T, band, bandPivots };
}

function step(flow: TaskFlow, A: Tiles, T: Tiles, pivots: Tiles, j: number, kind: Mirror): void {
  // Tile (i, p) of the true L is tile (i − 1, p − 1) of this view. The first column of L adds nothing to the sums.
  const L = lowerPart(A);
  const rowOfL = (i: number, end: number): Tile[] => L.row(i - 1, 0, end - 1);
  /** The terms of H(i, j) from the columns of T before `end`. */
  const termsOfH = (i: number, end: number): Tile => {
    const first = Math.max(i - 1, 1);
    const tiles = L.row(j - 1, first - 1, end - 1).map((tile) => mirrored(kind, tile));
    return sumOfProducts(flow, T.row(i, first, end), tiles);
  };
  flow.ahead(0);
  const H: Tile[] = [];
  for (let i = 1; i < j; i++) H.push(termsOfH(i, i + 2));

  // L(j, j)·T(j, j)·L(j, j)ᴴ is what the known terms leave of A(j, j).
  const diagonal = T.at(j, j);
  flow.submit(entrywise.copy, { X: A.at(j, j), Y: diagonal });
  if (j > 1) {
    const known = termsOfH(j, j);
    subtractProducts(flow, rowOfL(j, j + 1), [...H, known], diagonal);
    flow.discard(known);
  }
  if (j > 0) {
    flow.submit(blas.trsm, { side: "left", T: L.at(j - 1, j - 1), B: diagonal });
    flow.submit(blas.trsm, { side: "right", T: mirrored(kind, L.at(j - 1, j - 1)), B: diagonal });
  }
  // The mean of the two triangles keeps the small residual that the solves left. Mirroring one triangle would not.
  flow.submit(entrywise.symmetrize, { A: diagonal, kind });

  if (j + 1 < A.rows) {
    if (j > 0) H.push(termsOfH(j, j + 1));
    for (let i = j + 1; i < A.rows; i++) subtractProducts(flow, rowOfL(i, j + 1), H, A.at(i, j));
    const [rest, trailing] = [A.from(1), A.from(1, 1).T];
    partialPivoting.factor(flow, rest, pivots, j);
    flow.submit(entrywise.copy, { X: A.at(j + 1, j).as(upper), Y: T.at(j + 1, j) });
    if (j > 0) flow.submit(blas.trsm, { side: "right", T: mirrored(kind, L.at(j - 1, j - 1)), B: T.at(j + 1, j) });
    flow.submit(entrywise.copy, { X: mirrored(kind, T.at(j + 1, j)), Y: T.at(j, j + 1) });
    for (let c = 0; c < rest.cols; c++) if (c !== j) exchangeRows(flow, pivots, j, rest.column(c, j));
    for (let c = j; c < trailing.cols; c++) exchangeRows(flow, pivots, j, trailing.column(c, j));
  }
  flow.discard(...H);
}
