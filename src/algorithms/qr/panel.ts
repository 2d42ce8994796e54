/** Block reflectors on columns of tiles: applying one, and making one from a panel. */

import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { unitLower, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { orthogonal } from "../../tasks/operations/orthogonal.js";
import type { Tile } from "../../tasks/tile.js";
import { subtractProduct } from "../blas/multiply.js";
import { halfOf, part } from "../blas/panels.js";
import { sumOfProducts } from "../blas/trees.js";

/** panel = (I − V·T·Vᴴ)·R, as one task, or by Elmroth and Gustavson's recursion if the panel is long. */
export function factorPanel(flow: TaskFlow, panel: readonly Tile[], T: Tile, workspace: Tile): void {
  const [h, n] = [halfOf(flow, panel), panel[0].cols];
  if (h === undefined) {
    flow.submit(orthogonal.geqrf, { panel, T, workspace });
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
    const coupling = sumOfProducts(flow, adjoints, reflectorsIn(rest), flow.granularity.chainLength);
    flow.submit(blas.trmm, { side: "left", alpha: MINUS_ONE, T: T1.as(upper), B: coupling });
    flow.submit(blas.gemm, { alpha: ONE, A: coupling, B: T2.as(upper), beta: ZERO, C: T12 });
    flow.submit(entrywise.fill, { alpha: ZERO, Y: T.slice(h, n, 0, h) });
    flow.discard(coupling);
  });
}

/**
 * Applies a block reflector as C = C − V·(Cᴴ·V·T)ᴴ. In this form C is the left operand, so the sum is formed in C's
 * memory.
 * @param isAwaited The next panel waits for C, so several threads share the sum.
 * @param top Further rows of C, for which V has an implicit identity block, as in a merge.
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
  const sum = sumOfProducts(flow, adjoints, V, isAwaited ? flow.granularity.chainLength : C.length);
  if (top) flow.submit(entrywise.axpy, { alpha: ONE, X: top.H, Y: sum });
  const weights = sumOfProducts(flow, [sum], [T]);
  if (top) flow.submit(entrywise.axpy, { alpha: MINUS_ONE, X: weights.H, Y: top });
  for (let i = 0; i < C.length; i++) subtractProduct(flow, V[i], weights.H, C[i]);
  flow.discard(sum, weights);
}
