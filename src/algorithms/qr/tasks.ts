/** The tasks of the QR factorizations. */

import type { TaskFlow } from "../../tasks/flow.js";
import { orthogonal } from "../../tasks/operations/orthogonal.js";
import type { Tile } from "../../tasks/tile.js";
import type { Doubled } from "../../tile/doubled.js";

/** panel = (I − V·T·Vᴴ)·R. V and R replace the panel, and `workspace` is at least as large. */
export function geqrf(flow: TaskFlow, panel: readonly Tile[], T: Tile, workspace: Tile): void {
  const height = panel.reduce((sum, tile) => sum + tile.rows, 0);
  flow.submit(orthogonal.geqrf, [], [...panel, T, workspace], [], T.rows ** 2 * (height - T.rows / 3));
}

/** QR with column pivoting of a column-major A. Step j exchanges the columns j and pivots(j). */
export function geqp3(flow: TaskFlow, A: Tile, tau: Tile, pivots: Tile): void {
  flow.submit(orthogonal.geqp3, [], [A, tau, pivots], [], tau.rows * A.rows * A.cols);
}

/** C = Xᴴ·Y in double-double, or C + Xᴴ·Y if `accumulates`. */
export function addGram(flow: TaskFlow, X: Tile, Y: Tile, accumulates: boolean, C: Doubled<Tile>): void {
  flow.submit(orthogonal.addGram, [X, Y], [C.hi, C.lo], [Number(accumulates)], X.rows * X.cols * Y.cols);
}

/** C = C + X. */
export function addDoubled(flow: TaskFlow, X: Doubled<Tile>, C: Doubled<Tile>): void {
  flow.submit(orthogonal.addDoubled, [X.hi, X.lo], [C.hi, C.lo]);
}

/** C = C − X·Yᴴ. */
export function subtractDoubledProduct(flow: TaskFlow, X: Doubled<Tile>, Y: Doubled<Tile>, C: Doubled<Tile>): void {
  flow.submit(orthogonal.subtractDoubledProduct, [X.hi, X.lo, Y.hi, Y.lo], [C.hi, C.lo]);
}

/** X = X·L⁻ᴴ, or without an L, X = its own Cholesky factor. */
export function factorDoubled(flow: TaskFlow, L: Doubled<Tile> | undefined, X: Doubled<Tile>): void {
  flow.submit(orthogonal.factorDoubled, L ? [L.hi, L.lo] : [], [X.hi, X.lo]);
}
