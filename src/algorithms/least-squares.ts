/** The driver behind `lstsq`: scale, factor the tall one of A and Aᴴ, and test the rank. */

import { CORRECTED_ENTRIES } from "../kernels/tuning.js";
import { SingularMatrixError } from "../matrix/errors.js";
import { float64, MINUS_ONE, modulus, ONE, type Storage, ZERO } from "../matrix/scalar.js";
import { smallStorage } from "../matrix/storage.js";
import type { TaskFlow } from "../runtime/flow.js";
import type { Tiles } from "../runtime/tiles.js";
import { add, duplicate, fetchDiagonal, scaleRowsAndColumns } from "./elementwise.js";
import { solveThroughScaling } from "./equilibrate.js";
import { requireFinite } from "./inspect.js";
import { permuteRows } from "./lu/panels.js";
import { multiply } from "./multiply.js";
import { columnLengths, largest, maxNorm, normalizer, normalizers, reduceRows, vectorInput } from "./norms.js";
import { estimateSpectralRadius } from "./power.js";
import { qrOf } from "./qr/factors.js";
import { factorBy, factorWithPivoting, type QrMethod } from "./qr/methods.js";
import { solveAdjointByQr, solveByQr } from "./qr/solve.js";
import { solveTriangular } from "./triangular.js";

export interface LeastSquaresPlan {
  readonly method: QrMethod;
  /** The caller's cut, relative to the largest singular value of A as it is. */
  readonly rcond: number | undefined;
  /** Column pivoting, which a deficient matrix needs, is possible. */
  readonly isInMemory: boolean;
}

/** Writes to X the shortest of the solutions with the least residual, and returns the rank. A and B have X's type. */
export function leastSquares(flow: TaskFlow, A: Tiles, B: Tiles, X: Tiles, plan: LeastSquaresPlan): number {
  const { type, height: m, width: n } = A;
  const cut = plan.rcond ?? Math.max(m, n) * type.epsilon;
  const isWide = m < n;
  const maxima = reduceRows(flow, "max", isWide ? A : A.T);
  requireFinite(flow, A, "A", maxima);
  requireFinite(flow, B, "B", reduceRows(flow, "max", B.T));
  const constant = (length: number, value: number): Storage => smallStorage(type.precision, length).fill(value);
  const uniform = { rows: constant(m, 1), cols: constant(n, normalizer(largest(maxima), type)) };
  /** Scaling the columns of a tall matrix, or the rows of a wide one, does not change a solution of full rank. */
  const each = normalizers(maxima, type);
  const scaling =
    plan.rcond !== undefined ? uniform : isWide ? { rows: each, cols: constant(n, 1) } : { ...uniform, cols: each };
  const scaleInto = ({ rows, cols }: typeof scaling, W: Tiles): void =>
    scaleRowsAndColumns(flow, vectorInput(flow, rows), A, vectorInput(flow, cols), W);

  const W = flow.temporary(type, Math.max(m, n), Math.min(m, n));
  scaleInto(scaling, isWide ? W.H : W);
  const qr = qrOf(flow, factorBy(flow, plan.method, W, "temporary"));
  if (Math.min(m, n) === 0 || largestSingularValue(flow, qr.R) * inverseNorm(flow, qr.R) * cut < 1) {
    const solve = (C: Tiles, Y: Tiles): void =>
      solveThroughScaling(flow, scaling, C, Y, () => (isWide ? solveAdjointByQr : solveByQr)(flow, qr, C, Y));
    solve(duplicate(flow, B), X);
    if (m * n <= CORRECTED_ENTRIES) correct(flow, residualOf(flow, A, B, X), X, solve);
    return Math.min(m, n);
  }

  if (!plan.isInMemory) {
    throw new SingularMatrixError(
      "A is rank-deficient, which lstsq can handle only for a matrix in memory. Remove the dependent columns, or gather() it.",
    );
  }
  // A complete orthogonal decomposition: the rows of the pivoted R that are above the cut, and their own LQ.
  const V = flow.temporary(type, m, n);
  const pivots = flow.temporary(float64, Math.min(m, n), 1);
  scaleInto(uniform, V);
  const pivoted = qrOf(flow, factorWithPivoting(flow, V, pivots, "temporary"));
  const least = cut * largestSingularValue(flow, pivoted.R);
  const diagonal = fetchDiagonal(flow, pivoted.R);
  let rank = 0;
  while (rank < diagonal.rows && modulus(diagonal.read(rank, 0)) > least) rank++;
  const C = duplicate(flow, B);
  solveThroughScaling(flow, uniform, C, X, () => {
    solveByQr(flow, { ...pivoted, R: pivoted.R.slice(0, rank) }, C, X);
    permuteRows(flow, pivots, X, "backward");
  });
  return rank;
}

/** ‖b − A·x‖₂ for each column. */
export function residualNorms(flow: TaskFlow, A: Tiles, B: Tiles, X: Tiles): Float64Array {
  return columnLengths(flow, residualOf(flow, A, B, X));
}

function residualOf(flow: TaskFlow, A: Tiles, B: Tiles, X: Tiles): Tiles {
  const R = duplicate(flow, B);
  multiply(flow, MINUS_ONE, A, X, ONE, R);
  return R;
}

/**
 * One step of refinement. The rounding in Qᴴ·B grows with the length of B, and that in a residual R only with each row,
 * so a close fit gains about a digit. R may have overflowed where X has not.
 */
function correct(flow: TaskFlow, R: Tiles, X: Tiles, solve: (B: Tiles, X: Tiles) => void): void {
  if (!Number.isFinite(maxNorm(flow, R))) return;
  const correction = flow.temporary(X.type, X.height, X.width);
  solve(R, correction);
  add(flow, X, ONE, correction, X);
}

function largestSingularValue(flow: TaskFlow, R: Tiles): number {
  const image = flow.temporary(R.type, R.height, 1);
  const square = estimateSpectralRadius(flow, R.type, R.width, (x) => {
    multiply(flow, ONE, R, x, ZERO, image);
    multiply(flow, ONE, R.H, image, ZERO, x);
  });
  return Math.sqrt(square);
}

/** ‖R⁻¹‖₂, or something that is not finite. */
function inverseNorm(flow: TaskFlow, R: Tiles): number {
  const square = estimateSpectralRadius(flow, R.type, R.width, (x) => {
    solveTriangular(flow, R.H, x);
    solveTriangular(flow, R, x);
  });
  return Math.sqrt(square);
}
