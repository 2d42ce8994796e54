/** The drivers of `lu` and `det`, and the loading of stored LU factors for later calls. */

import { isBounded } from "../../matrix/band.js";
import type { Matrix } from "../../matrix/matrix.js";
import { float64 } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, fetchDiagonal, inType } from "../blas/elementwise.js";
import { largest, rowAndColumnSums } from "../blas/norms.js";
import type { Determinant } from "../solving/determinant.js";
import { determinantOfLu } from "../solving/determinant.js";
import type { Factors } from "../solving/factors.js";
import { requireFinite, requireFinitePivots } from "../solving/inspect.js";
import type { KeptFactors } from "../solving/kept.js";
import { keepFactors, reusable } from "../solving/kept.js";
import { refining } from "../solving/refine.js";
import { equilibrateFinite } from "../systems/linear-system.js";
import { transformedFactors } from "./butterfly.js";
import { factorLu, luBand, permutedLower } from "./factor.js";
import type { Pivoting } from "./panels.js";
import { partialPivoting } from "./panels.js";
import { requireNoBreakdown, tryButterfly } from "./pivoting.js";
import { luFactors } from "./solve.js";

export interface KeptLu extends KeptFactors {
  readonly pivots: Matrix;
  /** If the factors are those of a butterfly transformation: a copy of A, to refine against. */
  readonly original?: Operand;
}

export function luOf(flow: TaskFlow, A: Operand, pivoting: Pivoting, mayOverwrite: boolean | undefined): KeptLu {
  const input = flow.input(A);
  const [rowSums, columnSums] = rowAndColumnSums(flow, input);
  requireFinite(flow, input, "A", columnSums);
  const [norm, rowNorm] = [largest(columnSums), largest(rowSums)];
  // Row-major, so that the rows to exchange are contiguous.
  const output = (): Tiles => flow.output(A.type, A.rows, A.cols, "row", luBand(flow, input));
  const W = reusable(A, input, A.type, mayOverwrite) ?? output();
  if (W !== input) copy(flow, input, W);
  const pivots = flow.result(float64, Math.min(A.rows, A.cols), 1);

  const F = pivoting.triesButterfly ? output() : undefined;
  if (F && tryButterfly(flow, { A: W, norm }, F, pivots)) {
    // The butterflies depend on the tile size, so later solves must use the same one.
    const kept = { ...keepFactors(flow, F), norm, rowNorm, pivots: flow.fetch(pivots), tileSize: flow.tileSize };
    return { ...kept, original: flow.keep(W) };
  }
  factorLu(flow, W, pivots, pivoting.panels);
  const { factors, diagonal } = keepFactors(flow, W);
  requireNoBreakdown(pivoting, diagonal, A.rows);
  requireFinitePivots(diagonal);
  // A band's L is stored with the exchanges applied panel by panel, so later solves must use the same tile size.
  const tileSize = isBounded(W.band) ? flow.tileSize : undefined;
  return { factors, diagonal, norm, rowNorm, pivots: flow.fetch(pivots), tileSize };
}

export function loadLu(flow: TaskFlow, tiles: Tiles, { pivots, norm, original }: KeptLu): Factors {
  if (!original) return luFactors(flow, tiles, flow.input(pivots));
  const system = { A: inType(flow, flow.input(original), tiles.type), norm };
  return refining(flow, system, transformedFactors(flow, tiles, flow.input(pivots)));
}

/** The lower factor of a band, which the exchanges make dense. */
export function lowerFactorOfBand(flow: TaskFlow, { factors, pivots }: KeptLu): Operand {
  const L = flow.output(factors.type, factors.rows, pivots.rows, "row");
  permutedLower(flow, flow.input(factors), flow.input(pivots), L);
  return flow.keep(L);
}

/** The determinant by LU. A is equilibrated first, so that the elimination neither overflows nor underflows. */
export function determinantByLu(flow: TaskFlow, A: Operand): Determinant {
  const input = flow.input(A);
  const W = flow.temporary(A.type, A.rows, A.cols, "row", luBand(flow, input));
  const pivots = flow.result(float64, A.rows, 1);
  const { rows, cols } = equilibrateFinite(flow, input, W);
  factorLu(flow, W, pivots, partialPivoting);
  const diagonal = fetchDiagonal(flow, W);
  requireFinitePivots(diagonal);
  const determinant = determinantOfLu(diagonal, flow.fetch(pivots));
  for (const factors of [rows, cols]) for (const factor of factors) determinant.multiply(1 / factor);
  return determinant;
}
