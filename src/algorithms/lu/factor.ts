/** Right-looking tile LU with lookahead (SLATE Users' Guide, §5.1.2). */

import { type Band, FULL, isBounded } from "../../matrix/band.js";
import { unitLower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { elimination } from "../../tasks/operations/elimination.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy } from "../blas/elementwise.js";
import { subtractProduct } from "../blas/multiply.js";
import { workingBand } from "../solving/factors.js";
import { exchangeRows, swapRows } from "./exchange.js";
import type { PanelMethod } from "./panels.js";

/**
 * Overwrites A with L and U, where P·A = L·U. `pivots` is a float64 column: step i exchanges rows i and
 * pivots(i). A zero pivot stays on the diagonal of U.
 *
 * A band is stored in its `luBand`. The exchanges would take its L out of the band, so each panel stays as its step
 * left it.
 */
export function factorLu(flow: TaskFlow, A: Tiles, pivots: Tiles, panels: PanelMethod): void {
  if (A.grid.isCompact) {
    flow.submit(elimination.gbtrf, {
      A: A.at(0, 0),
      above: A.band.above - A.band.below,
      pivots: pivots.at(0, 0),
      threshold: panels.threshold as number,
    });
    return;
  }
  for (let k = 0; k < pivots.rows; k++) {
    flow.ahead(0);
    panels.factor(flow, A, pivots, k);
    const steps = pivots.at(k, 0).rows;
    const L = A.at(k, k).slice(0, steps, 0, steps).as(unitLower);
    const end = A.bottomOf(k);
    for (let j = k + 1; j < A.rightOf(k); j++) {
      flow.ahead(j - k);
      if (panels.exchangesRows) exchangeRows(flow, pivots, k, A.column(j, k, end));
      flow.submit(blas.trsm, { side: "left", T: L, B: A.at(k, j) });
      for (let i = k + 1; i < end; i++) subtractProduct(flow, A.at(i, k), A.at(k, j), A.at(i, j));
    }
  }
  // Nothing waits for the exchanges in L, so they come last.
  flow.ahead(Infinity);
  if (panels.exchangesRows && !isBounded(A.band)) exchangeInEarlierPanels(flow, pivots, A);
}

/** Writes a band's lower factor to the dense L, with the later exchanges applied so that P·A = L·U. */
export function permutedLower(flow: TaskFlow, factors: Tiles, pivots: Tiles, L: Tiles): void {
  copy(flow, factors.slice(0, L.height, 0, L.width).as(unitLower), L);
  if (!factors.grid.isCompact) exchangeInEarlierPanels(flow, pivots, L);
  else {
    // Each column of a compact band is a panel.
    const [whole, steps] = [L.at(0, 0), pivots.at(0, 0)];
    for (let k = 1; k < L.width; k++) swapRows(flow, steps.slice(k, k + 1), k, [whole.slice(k, L.height, 0, k)]);
  }
}

/** Makes each step's exchanges in the panels of L before its own. */
function exchangeInEarlierPanels(flow: TaskFlow, pivots: Tiles, L: Tiles): void {
  for (let j = 0; j < pivots.rows; j++) {
    for (let k = j + 1; k < pivots.rows; k++) exchangeRows(flow, pivots, k, L.column(j, k));
  }
}

/** The storage for the factors of A. The exchanges widen a band's U by the diagonals under it. */
export function luBand(flow: TaskFlow, A: Tiles): Band {
  const { band } = A;
  if (!isBounded(band)) return FULL;
  const below = Math.min(band.below, Math.max(A.height - 1, 0));
  return workingBand(flow, A, { below, above: below + band.above });
}
