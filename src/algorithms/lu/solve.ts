/** Solving with LU factors, and the inverse from them (Kurzak et al., "Implementing Matrix Inversions", §2.2). */

import { isBounded } from "../../matrix/band.js";
import { ZERO } from "../../matrix/scalar.js";
import { unitLower, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { elimination } from "../../tasks/operations/elimination.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { subtractProduct } from "../blas/multiply.js";
import { subtractProducts } from "../blas/trees.js";
import { invertTriangular, solveTriangular, substituteStep } from "../blas/triangular.js";
import type { Factors } from "../solving/factors.js";
import { exchangeRows, permuteRows } from "./exchange.js";

export function luFactors(flow: TaskFlow, tiles: Tiles, pivots: Tiles): Factors {
  const [L, U] = [tiles.as(unitLower), tiles.as(upper)];
  const isBand = isBounded(tiles.band);
  return {
    tiles,
    solve(B): void {
      if (isBand) eliminateInBand(flow, L, pivots, B);
      else {
        permuteRows(flow, pivots, B);
        solveTriangular(flow, L, B);
      }
      solveTriangular(flow, U, B);
    },
    solveAdjoint(B): void {
      solveTriangular(flow, U.H, B);
      if (isBand) eliminateAdjointInBand(flow, L, pivots, B);
      else {
        solveTriangular(flow, L.H, B);
        permuteRows(flow, pivots, B, "backward");
      }
    },
    invert: isBand ? undefined : () => invertFromLu(flow, tiles, pivots),
  };
}

/** Repeats the factorization's steps on B, each with its own exchanges. */
function eliminateInBand(flow: TaskFlow, L: Tiles, pivots: Tiles, B: Tiles): void {
  for (let k = 0; k < L.cols; k++) {
    for (let j = 0; j < B.cols; j++) {
      if (L.grid.isCompact)
        flow.submit(elimination.eliminate, { L: L.at(k, k), pivots: pivots.at(k, 0), B: B.at(k, j) });
      else {
        exchangeRows(flow, pivots, k, B.column(j, k, L.bottomOf(k)));
        substituteStep(flow, L, k, B, j);
      }
    }
  }
}

function eliminateAdjointInBand(flow: TaskFlow, L: Tiles, pivots: Tiles, B: Tiles): void {
  for (let k = L.cols - 1; k >= 0; k--) {
    for (let j = 0; j < B.cols; j++) {
      if (L.grid.isCompact)
        flow.submit(elimination.eliminate, { L: L.at(k, k).H, pivots: pivots.at(k, 0), B: B.at(k, j) });
      else {
        for (let i = k + 1; i < L.bottomOf(k); i++) subtractProduct(flow, L.at(i, k).H, B.at(i, j), B.at(k, j));
        flow.submit(blas.trsm, { side: "left", T: L.at(k, k).H, B: B.at(k, j) });
        exchangeRows(flow, pivots, k, B.column(j, k, L.bottomOf(k)), "backward");
      }
    }
  }
}

/** Inverts U, and then solves X·L = U⁻¹ from the right. Each column of L moves aside as X takes its place. */
function invertFromLu(flow: TaskFlow, A: Tiles, pivots: Tiles): Tiles {
  invertTriangular(flow, A.as(upper));
  flow.ahead(Infinity);
  for (let k = A.cols - 1; k >= 0; k--) {
    const [diagonal, ...below] = A.as(unitLower)
      .column(k, k)
      .map((tile) => moveAside(flow, tile));
    for (let i = 0; i < A.rows; i++) {
      subtractProducts(flow, A.row(i, k + 1), below, A.at(i, k));
      flow.submit(blas.trsm, { side: "right", T: diagonal, B: A.at(i, k) });
    }
    flow.discard(diagonal, ...below);
  }
  permuteRows(flow, pivots, A.T, "backward");
  return A;
}

function moveAside(flow: TaskFlow, tile: Tile): Tile {
  const aside = flow.workspace(tile.type, tile.rows, tile.cols).as(tile.structure);
  flow.submit(entrywise.copy, { X: tile, Y: aside });
  flow.submit(entrywise.fill, { alpha: ZERO, Y: tile });
  return aside;
}
