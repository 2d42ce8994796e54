// The accuracy of least-squares and least-norm solutions.

import assert from "node:assert/strict";
import { lstsq, Matrix } from "../library.js";
import { conditioned, dominant, uniform } from "../matrices.js";
import { Dense, epsilon, promoted } from "../reference.js";
import { assertShape, assertSmall } from "../residuals.js";
import { oblong, overOblongTypes, overOtherTypes, overSmallSizes, overStructures, seen } from "./sweeps.js";

const column = (X, j) => Dense.of(X.rows, 1, (i) => X.at(i, j));

/** An orthonormal basis for so many of the dimensions that the columns span, by Gram–Schmidt with pivoting. */
function basisOf(A, rank) {
  const basis = [];
  let rest = Array.from({ length: A.cols }, (_, j) => column(A, j));
  while (basis.length < rank) {
    const longest = rest.reduce((best, x) => (x.normFrobenius > best.normFrobenius ? x : best));
    const q = longest.scaled(1 / longest.normFrobenius);
    const adjoint = q.H;
    rest = rest.map((x) => x.minus(q.times(adjoint.times(x))));
    basis.push(q);
  }
  return Dense.of(A.rows, rank, (i, j) => basis[j].at(i, 0));
}

/**
 * The residual is orthogonal to A's columns, and the solution is a sum of its rows.
 * @param solver Takes the two operands and the options, and gives what `lstsq` does, or its `x` alone.
 * @param precision The type whose rounding errors are to be expected, if not that of the result.
 */
export function checkLeastSquares(trial, dtype, given, variant, solver, precision) {
  const { k, own, other, second = dtype, isIllConditioned, rank = Math.min(given.rows, given.cols) } = variant;
  const size = given.normMax || 1;
  const rhs = uniform(given.rows, [1, 2, 9, 0][k % 4], second, 3)
    .scaled(Math.sqrt(size))
    .rounded(second);
  const common = promoted(dtype, second);
  const result = solver(trial.operand(given, dtype, own), trial.operand(rhs, second, other), trial.options);
  // All three are brought near 1, so that the products below stay in range.
  const [A, B] = [seen(given, own).scaled(1 / size), rhs.scaled(1 / Math.sqrt(size))];
  const X = trial.matrix(result.x, common).scaled(Math.sqrt(size));
  assertShape(X, A.cols, B.cols);
  const R = B.minus(A.times(X));
  const scales = [A.norm1 * X.norm1 + B.norm1, Math.max(A.rows, A.cols), epsilon(precision ?? common)];
  assertSmall("Aᴴ·(B − A·X)", A.H.times(R).norm1, A.H.norm1, ...scales);
  if (rank === A.rows && !variant.nearlySingular) assertSmall("B − A·X", R.norm1, ...scales);
  if (rank < A.cols && !isIllConditioned) {
    const Q = basisOf(A.H, rank);
    assertSmall("X outside the rows", X.minus(Q.times(Q.H.times(X))).norm1, X.norm1, ...scales.slice(1));
  }
  if (result.rank === undefined) return;
  if (!variant.nearlySingular) assert.equal(result.rank, rank);
  assert.equal(result.residualNorms.length, B.cols);
  for (const [j, norm] of result.residualNorms.entries()) {
    assertSmall("residualNorms", Math.abs(norm / Math.sqrt(size) - column(R, j).normFrobenius), ...scales);
  }
}

function checkLstsq(trial, dtype, A, variant, method) {
  let isInMemory;
  const solver = (A, B, options) => {
    isInMemory = A instanceof Matrix;
    return lstsq(A, B, { ...options, method });
  };
  try {
    checkLeastSquares(trial, dtype, A, variant, solver);
  } catch (error) {
    const isDeficient = variant.rank !== undefined || variant.nearlySingular;
    if (isInMemory || !isDeficient || !/rank-deficient.*in memory/.test(error.message)) throw error;
  }
}

const by = (method) => (trial, dtype, v) =>
  checkLstsq(trial, dtype, v.A ?? conditioned(...oblong(v), dtype), v, method);

export const LEAST_SQUARES_CASES = {
  lstsq: {
    "householder sizes": overSmallSizes(by("householder")),
    "tree sizes": overSmallSizes(by("tree")),
    "cholqr sizes": overSmallSizes(by("cholqr")),
    "cholqr-dd sizes": overSmallSizes(by("cholqr-dd")),
    "matrix types": overOblongTypes(by()),
    structures: overStructures()((trial, dtype, v) => checkLstsq(trial, dtype, dominant(v.n, dtype), v)),
    "mixed types": overOtherTypes(by()),
  },
};
