/**
 * The methods for a square system. Each checks, equilibrates and factors the matrix. Solving or inverting then refuses
 * one that is singular to working precision.
 */

import { type Band, bandOf, FULL, intersection, isBounded, union, widthOf } from "../../matrix/band.js";
import { ConvergenceError, NonFiniteError, SingularMatrixError } from "../../matrix/errors.js";
import type { Order } from "../../matrix/matrix.js";
import { float64, type ScalarType, type Storage } from "../../matrix/scalar.js";
import { hermitianLower, lower, Structure, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import type { Tiles } from "../../tasks/tiles.js";
import { THIN_PRODUCT } from "../../tile/tuning.js";
import { factorAasen } from "../aasen/factor.js";
import { aasenFactors } from "../aasen/solve.js";
import { copy, fetchDiagonal, scaleRowsAndColumns } from "../blas/elementwise.js";
import { infinityNorm, largest, maxNorm, ones, reduceRows, vectorInput } from "../blas/norms.js";
import { triangularFactors } from "../blas/triangular.js";
import { factorCholesky } from "../cholesky/factor.js";
import { choleskyFactors } from "../cholesky/solve.js";
import { factorTransformed, transformedFactors } from "../lu/butterfly.js";
import { factorLu, luBand } from "../lu/factor.js";
import type { Pivoting } from "../lu/panels.js";
import { partialPivoting } from "../lu/panels.js";
import { GROWTH_LIMIT, requireNoBreakdown, tryButterfly } from "../lu/pivoting.js";
import { luFactors } from "../lu/solve.js";
import { estimateReciprocalCondition } from "../solving/condition.js";
import {
  diagonalScaling,
  equilibrate,
  equilibrateMirrored,
  rowScaling,
  type Scaling,
  solveThroughScaling,
} from "../solving/equilibrate.js";
import { type Factors, inverseOf, type Solver, workingBand } from "../solving/factors.js";
import {
  type Mirror,
  requireFinite,
  requireMirrored,
  requireNonzeroPivots,
  requirePositivePivots,
} from "../solving/inspect.js";
import { passesTrial, refining } from "../solving/refine.js";

/** The factors of an equilibrated matrix. */
export interface ScaledFactors extends Scaling {
  readonly factors: Factors;
}

export interface Method {
  /** The storage order and the band that the working matrix W needs. */
  readonly order: Order;
  bandFor(flow: TaskFlow, A: Tiles): Band;
  /** Factors A in W, which may be A, or throws if it cannot be solved with. */
  factor(flow: TaskFlow, A: Tiles, W: Tiles): ScaledFactors;
}

/** A copy of B to solve in, once B is known to be finite. */
export function loadRightHandSides(flow: TaskFlow, B: Operand, type: ScalarType): Tiles {
  const input = flow.input(B);
  const X = flow.outputLike(B, type, B.rows, B.cols, orderForSolving(B.cols));
  copy(flow, input, X);
  requireFinite(flow, X, "B", reduceRows(flow, "max", X.T));
  return X;
}

export function orderForSolving(columns: number): Order {
  return columns > THIN_PRODUCT ? "row" : "column";
}

export function equilibrateFinite(flow: TaskFlow, A: Tiles, W: Tiles): Scaling {
  const rowMaxima = reduceRows(flow, "max", A);
  requireFinite(flow, A, "A", rowMaxima);
  return equilibrate(flow, A, rowMaxima, W);
}

export function byLu(pivoting: Pivoting): Method {
  // Row-major, so that the rows to exchange are contiguous.
  return { order: "row", bandFor: luBand, factor: (flow, A, W) => factorScaledLu(flow, A, W, pivoting) };
}

function factorScaledLu(flow: TaskFlow, A: Tiles, W: Tiles, pivoting: Pivoting): ScaledFactors {
  const { type, height: n } = W;
  const scaling = equilibrateFinite(flow, A, W);
  const system = { A: W, norm: scaling.norm };
  const pivots = flow.temporary(float64, n, 1);
  const transformed = (F: Tiles): ScaledFactors => ({
    ...scaling,
    factors: refining(flow, system, transformedFactors(flow, F, pivots)),
  });
  const F = pivoting.triesButterfly ? flow.temporary(type, n, n, "row") : undefined;
  if (F && tryButterfly(flow, system, F, pivots)) return transformed(F);

  factorLu(flow, W, pivots, pivoting.panels);
  const diagonal = fetchDiagonal(flow, W);
  requireNoBreakdown(pivoting, diagonal, n);
  const isBand = isBounded(W.band);
  if (maxNorm(flow, W.as(upper)) <= GROWTH_LIMIT * (isBand ? Math.min(n, widthOf(W.band)) : n) * scaling.norm) {
    requireNonzeroPivots(diagonal);
    return { factors: luFactors(flow, W, pivots), ...scaling };
  }

  // Even partial pivoting fails on matrices like Wilkinson's. Mixing their rows and columns first cures that.
  if (W === A) {
    throw new ConvergenceError('The pivots grew too much, and A is lost. Solve without "overwrite".', undefined);
  }
  if (isBand) {
    // Mixing would fill a band, so try refinement, which may make up for the growth. If it does not, the factors cannot
    // even estimate A's condition.
    const scaled = flow.temporary(type, n, n, "column", A.band);
    equilibrateFinite(flow, A, scaled);
    const [refined, rough] = [{ ...system, A: scaled }, luFactors(flow, W, pivots)];
    if (passesTrial(flow, refined, rough)) return { factors: refining(flow, refined, rough), ...scaling };
    throw new ConvergenceError(
      "The pivots of this band grew too much. Solve with a dense copy: Matrix.from(A).",
      undefined,
    );
  }
  const mixed = F ?? flow.temporary(type, n, n, "row");
  equilibrateFinite(flow, A, W);
  factorTransformed(flow, W, mixed, pivots, partialPivoting);
  requireNonzeroPivots(fetchDiagonal(flow, mixed));
  return transformed(mixed);
}

export const byCholesky: Method = {
  // Column-major, so that the solves in the panel need no transposition.
  order: "column",
  bandFor: (flow, A) => workingBand(flow, A, intersection(union(A.band, A.T.band), bandOf(lower))),
  factor(flow, matrix, W): ScaledFactors {
    const { A, factors } = requireMirrored(flow, matrix, "hermitian", diagonalScaling);
    const scaling = equilibrateMirrored(flow, A, factors, W.as(hermitianLower));
    factorCholesky(flow, W);
    requirePositivePivots(fetchDiagonal(flow, W));
    return { factors: choleskyFactors(flow, W), ...scaling };
  },
};

export function byAasen(kind: Mirror): Method {
  const factor = (flow: TaskFlow, matrix: Tiles, W: Tiles): ScaledFactors => {
    const { A, factors } = requireMirrored(flow, matrix, kind, rowScaling);
    const scaling = equilibrateMirrored(flow, A, factors, W);
    const tiles = factorAasen(flow, W, kind, false);
    requireNonzeroPivots(fetchDiagonal(flow, tiles.band));
    return { factors: aasenFactors(flow, tiles), ...scaling };
  };
  return { order: "row", bandFor: () => FULL, factor };
}

/**
 * Wraps `method` in a check that A is Hermitian or symmetric. Bands use this in place of Aasen's method, whose
 * symmetric exchanges would fill them.
 */
export function checkingMirror(kind: Mirror, method: Method): Method {
  const factor = (flow: TaskFlow, A: Tiles, W: Tiles): ScaledFactors => {
    requireMirrored(flow, A, kind, rowScaling);
    return method.factor(flow, A, W);
  };
  return { ...method, factor };
}

export function bySubstitution(order: Order): Method {
  const factor = (flow: TaskFlow, A: Tiles, W: Tiles): ScaledFactors => {
    const T = W.as(Structure.of("triangular", A.structure.uplo));
    const scaling = equilibrateFinite(flow, A, T);
    requireNonzeroPivots(fetchDiagonal(flow, T));
    return { factors: triangularFactors(flow, T), ...scaling };
  };
  return { order, bandFor: (_, A) => A.band, factor };
}

/** Overwrites the right-hand sides X with the solution. */
export function solveScaled(flow: TaskFlow, { factors, ...scaling }: ScaledFactors, X: Tiles): void {
  const rcond = estimateReciprocalCondition(flow, factors.rough ?? factors, scaling.norm, X.type.epsilon);
  requireRegular(rcond, X.type, "lstsq, or lu(A).solve(b)");
  solveThroughScaling(flow, scaling, X, X, () => factors.solve(X));
}

/** The inverse of the matrix that was equilibrated. */
export function invertScaled(flow: TaskFlow, { factors, rows, cols, norm }: ScaledFactors): Tiles {
  const X = inverseOf(flow, factors);
  requireRegular(1 / norm / infinityNorm(flow, X.T), X.type, "pinv, or lu(A).inverse()");
  scaleRowsAndColumns(flow, vectorInput(flow, cols), X, vectorInput(flow, rows), X);
  // Unscaling can overflow only if the product of a row's and a column's factor is this large.
  if (largest(rows) * largest(cols) > X.type.epsilon / X.type.tiny) requireFiniteInverse(flow, X);
  return X;
}

export function requireFiniteInverse(flow: TaskFlow, X: Tiles): void {
  if (!Number.isFinite(maxNorm(flow, X))) throw new NonFiniteError(`The inverse overflows ${X.type.name}. Scale A up.`);
}

/** Solves with the matrix as it was before it was equilibrated. */
export function unscaled(flow: TaskFlow, { factors, rows, cols }: ScaledFactors): Solver {
  const { tiles, solve, solveAdjoint } = factors.rough ?? factors;
  const between =
    (first: Storage, middle: (B: Tiles) => void, last: Storage) =>
    (B: Tiles): void => {
      const unit = ones(flow, B.type, B.width);
      scaleRowsAndColumns(flow, vectorInput(flow, first), B, unit, B);
      middle(B);
      scaleRowsAndColumns(flow, vectorInput(flow, last), B, unit, B);
    };
  return { tiles, solve: between(rows, solve, cols), solveAdjoint: between(cols, solveAdjoint, rows) };
}

function requireRegular(rcond: number, { epsilon }: ScalarType, alternatives: string): void {
  if (rcond >= epsilon) return;
  throw new SingularMatrixError(
    `A is singular to working precision: its reciprocal condition number is about ${(rcond || 0).toExponential(1)} ` +
      `after equilibration, below ε = ${epsilon.toExponential(1)}. Use ${alternatives} to go on regardless.`,
  );
}
