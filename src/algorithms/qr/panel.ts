/** Block reflectors on columns of tiles: applying one, and making one from a panel. */

import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { unitLower, upper } from "../../matrix/structure.js";
import { CHAINED_TILES } from "../../planning/tuning.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tile } from "../../tasks/tile.js";
import { halfOf, part } from "../blas/panels.js";
import { sumOfProducts } from "../blas/trees.js";
import { geqrf } from "./tasks.js";

/** As `geqrf`, by Elmroth and Gustavson's recursion. */
export function factorPanel(flow: TaskFlow, panel: readonly Tile[], T: Tile, workspace: Tile): void {
  const [h, n] = [halfOf(flow, panel), panel[0].cols];
  if (h === undefined) {
    geqrf(flow, panel, T, workspace);
    return;
  }
  const reflectorsIn = ([head, ...rest]: readonly Tile[]): Tile[] => [head.as(unitLower), ...rest];
  const [left, rest] = [part(panel, 0, 0, h), part(panel, h, h, n)];
  const [T1, T2, T12] = [T.slice(0, h, 0, h), T.slice(h, n, h, n), T.slice(0, h, h, n)];
  factorPanel(flow, left, T1, workspace);
  flow.unshared(() => reflect(flow, reflectorsIn(left), T1.as(upper), part(panel, 0, h, n), true));
  factorPanel(flow, rest, T2, workspace);
  flow.unshared(() => {
    const adjoints = part(panel, h, 0, h).map(({ H }) => H);
    const coupling = sumOfProducts(flow, adjoints, reflectorsIn(rest), CHAINED_TILES);
    flow.trmm("left", MINUS_ONE, T1.as(upper), coupling);
    flow.gemm(ONE, coupling, T2.as(upper), ZERO, T12);
    flow.fill(ZERO, T.slice(h, n, 0, h));
    flow.discard(coupling);
  });
}

/**
 * C = C − V·(Cᴴ·V·T)ᴴ, so that the sum is formed where C lies.
 * @param isAwaited The next panel waits for it, so several threads share the sum.
 * @param top A further part of C, against an identity in V.
 */
export function reflect(
  flow: TaskFlow,
  V: readonly Tile[],
  T: Tile,
  C: readonly Tile[],
  isAwaited: boolean,
  top?: Tile,
): void {
  const adjoints = C.map(({ H }) => H);
  const sum = sumOfProducts(flow, adjoints, V, isAwaited && flow.isUniform ? CHAINED_TILES : C.length);
  if (top) flow.axpy(ONE, top.H, sum);
  const weights = sumOfProducts(flow, [sum], [T]);
  if (top) flow.axpy(MINUS_ONE, weights.H, top);
  for (let i = 0; i < C.length; i++) flow.subtractProduct(V[i], weights.H, C[i]);
  flow.discard(sum, weights);
}
