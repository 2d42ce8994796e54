/** The driver behind `lstsq`: scale, factor the tall one of A and Aᴴ, test the rank, and solve with the triangle. */

import { MINUS_ONE, ONE, promote, type Storage, ZERO } from "../../matrix/scalar.js";
import { smallStorage } from "../../matrix/storage.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import type { Tiles } from "../../tasks/tiles.js";
import { add, duplicate, inType, scaleRowsAndColumns } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import {
  columnLengths,
  frobeniusNorm,
  largest,
  maxNorm,
  normalizer,
  normalizers,
  ones,
  reduceRows,
  vectorInput,
} from "../blas/norms.js";
import { solveTriangular } from "../blas/triangular.js";
import { type Qr, qrOf } from "../qr/factors.js";
import { factorBy, type QrMethod } from "../qr/methods.js";
import { solveAdjointByQr, solveByQr } from "../qr/solve.js";
import { clearCondition } from "../solving/condition.js";
import { solveThroughScaling } from "../solving/equilibrate.js";
import { requireFinite } from "../solving/inspect.js";
import type { SvdMethod, SvdPlan } from "../svd/decompose.js";
import { estimateInverseNorm, estimateNorm } from "../svd/estimates.js";
import { cutFor, numericalRank, pseudoinverseFactors } from "../svd/truncated.js";
import { CORRECTED_ENTRIES } from "../tuning.js";
import { orderForSolving } from "./linear-system.js";

export interface LeastSquaresPlan extends SvdMethod {
  readonly method: QrMethod;
  /** The caller's cutoff, relative to the largest singular value of the unscaled A. */
  readonly rcond: number | undefined;
}

/** An estimate of the condition number is assumed to be too low by less than this factor. */
const ESTIMATE_MARGIN = 16;

/** The shortest of the solutions with the least residual, the rank of A, and ‖b − A·x‖₂ for each right-hand side. */
export function leastSquaresOf(
  flow: TaskFlow,
  A: Operand,
  B: Operand,
  plan: LeastSquaresPlan,
): { X: Operand; rank: number; residualNorms: Float64Array } {
  const type = promote(A.type, B.type);
  const [left, right] = [A, B].map((given) => inType(flow, flow.input(given), type));
  const X = flow.outputLike(B, type, A.cols, B.cols, orderForSolving(B.cols));
  const rank = leastSquares(flow, left, right, X, plan);
  const residualNorms = columnLengths(flow, residualOf(flow, left, right, X));
  return { X: flow.keep(X), rank, residualNorms };
}

/** Writes the solution to X, and returns the rank. A and B have X's type. */
function leastSquares(flow: TaskFlow, A: Tiles, B: Tiles, X: Tiles, plan: LeastSquaresPlan): number {
  const { type, height: m, width: n } = A;
  const cut = cutFor(A, plan.rcond);
  const isWide = m < n;
  const maxima = reduceRows(flow, "max", isWide ? A : A.T);
  requireFinite(flow, A, "A", maxima);
  requireFinite(flow, B, "B", reduceRows(flow, "max", B.T));
  const constant = (length: number, value: number): Storage => smallStorage(type.precision, length).fill(value);
  const factor = normalizer(largest(maxima), type);
  const uniform = { rows: constant(m, 1), cols: constant(n, factor) };
  /** Scaling the columns of a tall matrix, or the rows of a wide one, does not change a solution of full rank. */
  const each = normalizers(maxima, type);
  const scaling =
    plan.rcond !== undefined ? uniform : isWide ? { rows: each, cols: constant(n, 1) } : { ...uniform, cols: each };
  const solveBy = (scaled: typeof scaling, solveScaled: (B: Tiles, X: Tiles) => void): void => {
    const solve = (C: Tiles, Y: Tiles): void => solveThroughScaling(flow, scaled, C, Y, () => solveScaled(C, Y));
    solve(duplicate(flow, B), X);
    if (m * n <= CORRECTED_ENTRIES) correct(flow, residualOf(flow, A, B, X), X, solve);
  };

  const W = flow.temporary(type, Math.max(m, n), Math.min(m, n));
  scaleRowsAndColumns(flow, vectorInput(flow, scaling.rows), A, vectorInput(flow, scaling.cols), isWide ? W.H : W);
  const qr = qrOf(flow, factorBy(flow, plan.method, W, "temporary"));
  const { R } = qr;
  // R is certainly rank-deficient if this is 1 or more, or NaN.
  const nearness = R.width === 0 ? 0 : roughCondition(flow, R, cut) * cut;
  const isClear = nearness * ESTIMATE_MARGIN < 1;
  // CholQR's factors are too rough for singular values and vectors.
  if (!isClear && plan.method.startsWith("cholqr")) return leastSquares(flow, A, B, X, { ...plan, method: "tree" });
  const svdPlan = (): SvdPlan => ({ ...plan, size: maxNorm(flow, R) });
  if (isClear || (nearness < 1 && numericalRank(flow, R, svdPlan(), cut) === R.width)) {
    solveBy(scaling, (C, Y) => (isWide ? solveAdjointByQr : solveByQr)(flow, qr, C, Y));
    return R.width;
  }

  // The cutoff and the minimum-norm solution refer to the unscaled A, so undo the scaling of W's columns, which has
  // only scaled R's.
  if (scaling !== uniform) {
    const back = each.map((own) => factor / own);
    scaleRowsAndColumns(flow, ones(flow, type, R.height), R, vectorInput(flow, back), R);
  }
  const factors = pseudoinverseFactors(flow, R, svdPlan(), cut);
  solveBy(uniform, (C, Y) => solveTruncated(flow, qr, factors, isWide, C, Y));
  return factors[0].width;
}

function roughCondition(flow: TaskFlow, R: Tiles, cut: number): number {
  const solve = (B: Tiles): void => solveTriangular(flow, R, B);
  return (
    clearCondition(flow, R, solve, frobeniusNorm(flow, R), cut) ?? estimateNorm(flow, R) * estimateInverseNorm(flow, R)
  );
}

/** X = (Q·R)⁺·B, or ((Q·R)ᴴ)⁺·B, where R⁺ = left·rightᴴ. */
function solveTruncated(flow: TaskFlow, qr: Qr, [left, right]: Tiles[], isAdjoint: boolean, B: Tiles, X: Tiles): void {
  const [Y, Z] = [isAdjoint ? left.height : qr.order, left.width].map((rows) => flow.temporary(X.type, rows, B.width));
  if (isAdjoint) {
    multiply(flow, ONE, left.H, B, ZERO, Z);
    multiply(flow, ONE, right, Z, ZERO, Y);
    qr.multiply(Y, X);
  } else {
    qr.multiplyAdjoint(B, Y);
    multiply(flow, ONE, right.H, Y.slice(0, right.height), ZERO, Z);
    multiply(flow, ONE, left, Z, ZERO, X);
  }
}

function residualOf(flow: TaskFlow, A: Tiles, B: Tiles, X: Tiles): Tiles {
  const R = duplicate(flow, B);
  multiply(flow, MINUS_ONE, A, X, ONE, R);
  return R;
}

/**
 * One step of refinement. The rounding error in Qᴴ·B grows with the norm of B, but that in the residual R only with
 * each row's entries, so a close fit gains about a digit. The step is skipped if R has overflowed, which it may where X
 * has not.
 */
function correct(flow: TaskFlow, R: Tiles, X: Tiles, solve: (B: Tiles, X: Tiles) => void): void {
  if (!Number.isFinite(maxNorm(flow, R))) return;
  const correction = flow.temporary(X.type, X.height, X.width);
  solve(R, correction);
  add(flow, X, ONE, correction, X);
}
