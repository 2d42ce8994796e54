/** Scaling of rows and columns by powers of two, so that badly scaled matrices are not taken for singular ones. */

import { NonFiniteError } from "../../matrix/errors.js";
import type { Storage } from "../../matrix/scalar.js";
import { mapSmall } from "../../matrix/storage.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { fetchDiagonal, realParts, scaleRowsAndColumns } from "../blas/elementwise.js";
import { largest, maxNorm, normalizers, reduceRows, vectorInput } from "../blas/norms.js";

export interface Scaling {
  /** The scaled matrix is diag(rows)·A·diag(cols). */
  readonly rows: Storage;
  readonly cols: Storage;
  /** The 1-norm of the scaled matrix. */
  readonly norm: number;
}

/**
 * Writes to W, which may be A, the matrix A with its rows scaled by their largest entries, and then its columns
 * by their sums. The latter gives the best condition number in the 1-norm that scaling the columns can.
 */
export function equilibrate(flow: TaskFlow, A: Tiles, rowMaxima: Storage, W: Tiles): Scaling {
  const { type } = A;
  const first = scalingOf(flow, A, rowMaxima);
  if (!first.sums.some((sum) => sum < type.tiny / type.epsilon)) {
    scaleRowsAndColumns(flow, vectorInput(flow, first.rows), A, vectorInput(flow, first.cols), W);
    return { rows: first.rows, cols: first.cols, norm: largestProduct(first.sums, first.cols) };
  }
  // Scaling the rows has pushed a whole column to underflow, so the columns go first.
  const { rows: cols, cols: rows } = scalingOf(flow, A.T, reduceRows(flow, "max", A.T));
  scaleRowsAndColumns(flow, vectorInput(flow, cols), A.T, vectorInput(flow, rows), W.T);
  return { rows, cols, norm: largest(reduceRows(flow, "sum", W.T)) };
}

function scalingOf(flow: TaskFlow, A: Tiles, rowMaxima: Storage): { rows: Storage; cols: Storage; sums: Storage } {
  const rows = normalizers(rowMaxima, A.type);
  const sums = reduceRows(flow, "sum", A.T, vectorInput(flow, rows));
  return { rows, cols: normalizers(sums, A.type), sums };
}

/** The factors that, on both sides, bring the diagonal of a positive definite matrix near 1. */
export function diagonalScaling(flow: TaskFlow, A: Tiles): Storage {
  const roots = mapSmall(realParts(fetchDiagonal(flow, A)), (entry) => Math.sqrt(Math.abs(entry)));
  return normalizers(roots, A.type);
}

/** Each sweep halves the spread of the rows' exponents. */
const MAX_SWEEPS = 12;

/** The factors that, on both sides, bring the largest entry of each row of a mirrored matrix near 1 (Ruiz). */
export function rowScaling(flow: TaskFlow, A: Tiles): Storage {
  let factors = normalizers(reduceRows(flow, "max", A).map(Math.sqrt), A.type);
  for (let sweep = 1; sweep < MAX_SWEEPS; sweep++) {
    const maxima = reduceRows(flow, "max", A, vectorInput(flow, factors));
    const isBalanced = (i: number): boolean => !(maxima[i] > 0 && Math.abs(Math.log2(maxima[i] * factors[i])) > 4);
    if (maxima.every((_, i) => isBalanced(i))) break;
    const roots = maxima.map((size, i) => (isBalanced(i) ? 1 / factors[i] : Math.sqrt(size) / Math.sqrt(factors[i])));
    factors = normalizers(roots, A.type);
  }
  return factors;
}

/** Writes to the stored part of W the Hermitian or symmetric matrix A, scaled on both sides by `factors`. */
export function equilibrateMirrored(flow: TaskFlow, A: Tiles, factors: Storage, W: Tiles): Scaling {
  const d = vectorInput(flow, factors);
  const norm = largestProduct(reduceRows(flow, "sum", A, d), factors);
  scaleRowsAndColumns(flow, d, A, d, W);
  return { rows: factors, cols: factors, norm };
}

/**
 * Solves a system by way of its scaled form: scales the right-hand sides B in place, has `solve` write X, which may be
 * B, and scales that. A column that would come near overflow or underflow is shifted meanwhile.
 */
export function solveThroughScaling(
  flow: TaskFlow,
  { rows, cols }: Pick<Scaling, "rows" | "cols">,
  B: Tiles,
  X: Tiles,
  solve: () => void,
): void {
  const { tiny, epsilon, name } = X.type;
  const r = vectorInput(flow, rows);
  const shift = Math.sqrt(tiny);
  const sizes = reduceRows(flow, "max", B.T, r);
  const shifts = mapSmall(sizes, (size) => (size > epsilon / tiny ? shift : size < tiny / epsilon ? 1 / shift : 1));
  scaleRowsAndColumns(flow, vectorInput(flow, shifts), B.T, r, B.T);
  solve();
  const unshifts = mapSmall(shifts, (shift) => 1 / shift);
  scaleRowsAndColumns(flow, vectorInput(flow, cols), X, vectorInput(flow, unshifts), X);
  if (!Number.isFinite(maxNorm(flow, X))) {
    throw new NonFiniteError(`The solution overflows ${name}. Scale the right-hand side down.`);
  }
}

function largestProduct(x: Storage, y: Storage): number {
  let result = 0;
  for (let i = 0; i < x.length; i++) result = Math.max(result, x[i] * y[i]);
  return result;
}
