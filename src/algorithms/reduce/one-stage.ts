/** Reductions in one stage. Each column needs a pass over all the later ones, so their tasks run one by one. */

import { CONDENSED } from "../../kernels/library/one-stage.js";
import { CACHE_LINE } from "../../kernels/tuning.js";
import { lower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { condensing } from "../../tasks/operations/condensing.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { TRIDIAGONAL_PANEL } from "../../tile/tuning.js";
import { inOnePiece, scatter } from "../blas/pieces.js";
import { PANELS_IN_TASK } from "../tuning.js";
import { type BackTransform, type Condensed, fetchReal, transformOf } from "./condensed.js";

/** Reduces the Hermitian matrix in the lower triangle of A, or the whole of an A with no fewer rows than columns. */
export function reduceInOneStage(flow: TaskFlow, A: Tiles, isHermitian: boolean): Condensed {
  const { type, height: m, width: n } = A;
  const table = flow.workspace(type, n, Object.keys(CONDENSED).length);
  const column = (index: number, length: number = n): Tile => table.slice(0, length, index, index + 1);
  const tridiagonalize = (whole: Tile): void => {
    const step = TRIDIAGONAL_PANEL * PANELS_IN_TASK;
    for (let from = 0; from < n; from += step) {
      flow.submit(condensing.tridiagonalize, { A: whole, table, from, to: Math.min(from + step, n) });
    }
  };
  const bidiagonalize = (whole: Tile): void => flow.submit(condensing.bidiagonalize, { A: whole, table, height: m });
  inOnePiece(
    flow,
    isHermitian ? A.as(lower) : A,
    isHermitian ? tridiagonalize : bidiagonalize,
    CACHE_LINE / type.bytes,
  );
  const transform =
    (V: Tiles, index: number, isExplicit: boolean): BackTransform =>
    (Z) => {
      const tau = flow.temporary(type, n, 1);
      scatter(flow, column(index), tau);
      transformOf(flow, V, tau, isExplicit)(Z);
    };
  const [d, e] = [fetchReal(flow, column(CONDENSED.diagonal)), fetchReal(flow, column(CONDENSED.offDiagonal, n - 1))];
  flow.endStage("reduction");
  const left = transform(A, CONDENSED.leftTau, isHermitian);
  return { d, e, transforms: isHermitian ? [left] : [left, transform(A.slice(0, n).T, CONDENSED.rightTau, true)] };
}
