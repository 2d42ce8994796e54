/** Least squares and least norm from a QR factorization of full rank. */

import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, duplicate, fetchDiagonal } from "../blas/elementwise.js";
import { solveTriangular } from "../blas/triangular.js";
import { requireNonzeroPivots } from "../solving/inspect.js";
import { type Qr, qrOf } from "./factors.js";
import { factorBy } from "./methods.js";

/** X = (Q·R)⁺·B. R may have fewer rows than columns, and fewer than Q has columns. */
export function solveByQr(flow: TaskFlow, { R, order, multiplyAdjoint }: Qr, B: Tiles, X: Tiles): void {
  const projected = flow.temporary(X.type, order, B.width);
  multiplyAdjoint(B, projected);
  const Y = projected.slice(0, R.height);
  if (R.height < R.width) solveAdjointByQr(flow, qrOfAdjoint(flow, R), Y, X);
  else substitute(flow, R, Y, X);
}

/** X = ((Q·R)ᴴ)⁺·B. */
export function solveAdjointByQr(flow: TaskFlow, { R, multiply }: Qr, B: Tiles, X: Tiles): void {
  const Y = flow.temporary(X.type, R.height, B.width);
  if (R.height < R.width) solveByQr(flow, qrOfAdjoint(flow, R), B, Y);
  else substitute(flow, R.H, B, Y);
  multiply(Y, X);
}

function qrOfAdjoint(flow: TaskFlow, R: Tiles): Qr {
  return qrOf(flow, factorBy(flow, "tree", duplicate(flow, R.H), "temporary"));
}

function substitute(flow: TaskFlow, T: Tiles, B: Tiles, X: Tiles): void {
  requireNonzeroPivots(fetchDiagonal(flow, T));
  copy(flow, B, X);
  solveTriangular(flow, T, X);
}
