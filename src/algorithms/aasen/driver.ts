/** The driver of `ldl`, and the loading of stored Aasen factors for later calls. */

import type { Matrix } from "../../matrix/matrix.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, fillIdentity, inType } from "../blas/elementwise.js";
import { infinityNorm } from "../blas/norms.js";
import { rowScaling } from "../solving/equilibrate.js";
import type { Factors } from "../solving/factors.js";
import type { Mirror } from "../solving/inspect.js";
import { requireFinitePivots, requireMirrored } from "../solving/inspect.js";
import type { KeptFactors } from "../solving/kept.js";
import { keepFactors, reusable } from "../solving/kept.js";
import { factorAasen, lowerPart } from "./factor.js";
import { aasenFactors } from "./solve.js";

/** The stored result of `ldl`. Its `factors` hold L, and its `diagonal` is the diagonal of `band`. */
export interface KeptAasen extends KeptFactors {
  readonly kind: Mirror;
  readonly pivots: Matrix;
  readonly tileSize: number;
  readonly T: Operand;
  /** The LU factors of T. */
  readonly band: Operand;
  readonly bandPivots: Matrix;
}

export function aasenOf(flow: TaskFlow, A: Operand, mayOverwrite: boolean | undefined): KeptAasen {
  const kind = A.structure.kind === "symmetric" ? "symmetric" : "hermitian";
  const input = flow.input(A);
  const mirrored = requireMirrored(flow, input, kind, rowScaling).A;
  const norm = infinityNorm(flow, mirrored);
  const W = reusable(A, input, A.type, mayOverwrite) ?? flow.output(A.type, A.rows, A.cols, "row");
  copy(flow, mirrored, W);
  const tiles = factorAasen(flow, W, kind, true);
  const { factors: band, diagonal } = keepFactors(flow, tiles.band);
  requireFinitePivots(diagonal);
  const [pivots, bandPivots] = [flow.fetch(tiles.pivots), flow.fetch(tiles.bandPivots)];
  const [factors, T] = [flow.keep(W), flow.keep(tiles.T)];
  return { kind, factors, T, band, diagonal, pivots, bandPivots, norm, tileSize: flow.tileSize };
}

export function loadAasen(flow: TaskFlow, A: Tiles, kept: KeptAasen): Factors {
  const band = inType(flow, flow.input(kept.band), A.type);
  const [pivots, bandPivots] = [flow.input(kept.pivots), flow.input(kept.bandPivots)];
  return aasenFactors(flow, { kind: kept.kind, A, pivots, band, bandPivots });
}

/** L with its ones and zeros written out. */
export function lowerFactorOfAasen(flow: TaskFlow, factors: Operand): Operand {
  const L = flow.output(factors.type, factors.rows, factors.cols, "row");
  fillIdentity(flow, L);
  copy(flow, lowerPart(flow.input(factors)), L.from(1, 1));
  return flow.keep(L);
}
