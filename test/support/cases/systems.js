// The accuracy of LU and Cholesky, and of the solutions and determinants that come from them.

import assert from "node:assert/strict";
import { cholesky, det, lu, slogdet, solve } from "../library.js";
import { definiteTypes, dominant, generalTypes, STRUCTURES, uniform, withStructure } from "../matrices.js";
import { Dense, epsilon, invert, isComplex, promoted } from "../reference.js";
import {
  assertEqualEntries,
  assertFactors,
  assertPermutation,
  assertShape,
  assertSmall,
  assertSolution,
  THRESHOLD,
} from "../residuals.js";
import {
  optionsOf,
  overHermitianViews,
  overOtherTypes,
  overSizes,
  overSmallSizes,
  overStructures,
  overTypes,
  overwriting,
  partner,
  positive,
  random,
  regular,
  seen,
  square,
  sweep,
} from "./sweeps.js";

const RIGHT_HAND_SIDES = [1, 2, 3, 9, 0];
export const POSITIVE_DEFINITE = { assume: "positive-definite" };

export function checkLu(trial, dtype, A, { own, zeroColumn }, pivoting, largestMultiplier = 1) {
  const factors = lu(trial.operand(A, dtype, own), optionsOf(trial, own, pivoting));
  const [L, U, { permutation }] = [trial.matrix(factors.L, dtype), trial.matrix(factors.U, dtype), factors];
  const steps = Math.min(A.rows, A.cols);
  assertShape(L, A.rows, steps);
  assertShape(U, steps, A.cols);
  assertPermutation(permutation, A.rows);
  assertEqualEntries(L, withStructure(L, { kind: "unit-triangular", uplo: "lower" }));
  assertEqualEntries(U, withStructure(U, { kind: "triangular", uplo: "upper" }));
  // A complex pivot is the largest in |re| + |im|, as in LAPACK.
  const bound = largestMultiplier * (isComplex(dtype) ? Math.SQRT2 : 1) * (1 + 4 * epsilon(dtype));
  assert.ok(L.normMax <= bound, "a multiplier is too large");
  if (zeroColumn !== undefined) assert.equal(U.abs(zeroColumn, zeroColumn), 0);
  const entries = seen(A, own);
  const permuted = entries.map((_, i, j) => entries.at(permutation[i], j));
  assertFactors(permuted, L, U, dtype);
  return permutation;
}

const failingMinor = (column) => ({ code: "not-positive-definite", message: new RegExp(`order ${column + 1} `) });

const refusalOf = (zeroColumn, options) =>
  options?.assume === "positive-definite" ? failingMinor(zeroColumn) : { code: "singular" };

/** Runs `check`, which must be refused for a zero column, and may be for a matrix that is nearly singular. */
export function checkUnlessSingular(trial, { zeroColumn, nearlySingular }, options, check) {
  if (zeroColumn !== undefined) return trial.throws(check, refusalOf(zeroColumn, options));
  try {
    check();
  } catch (error) {
    // The condition number in the 1-norm may be n times that in the 2-norm, and so beyond 1/ε.
    if (!nearlySingular || !/singular to working precision/.test(error.message)) throw error;
    trial.hasChecked = true;
  }
}

/** An estimate of the reciprocal condition number in the 1-norm is never too small. */
export function assertEstimate(trial, rcond, A) {
  const ratio = trial.scalar(rcond).re[0] * (A.rows === 0 ? 1 : A.norm1 * invert(A).inverse.norm1);
  assert.ok(ratio > 0.99 && ratio < THRESHOLD, `rcond is ${ratio} times the true value`);
}

export function checkCholesky(trial, dtype, A, { own, zeroColumn }) {
  const factor = () => cholesky(trial.operand(A, dtype, own), optionsOf(trial, own));
  if (zeroColumn !== undefined) return trial.throws(factor, failingMinor(zeroColumn));
  const L = trial.matrix(factor().L, dtype);
  assertShape(L, A.rows, A.cols);
  assertEqualEntries(L, withStructure(L, { kind: "triangular", uplo: "lower" }));
  for (let i = 0; i < L.rows; i++) assert.ok(L.at(i, i)[0] > 0 && L.at(i, i)[1] === 0, `L(${i}, ${i}) is not positive`);
  assertFactors(A, L, L.H, dtype);
}

/** @param solver Takes the two operands and the options. */
function solveWith(trial, dtype, A, { k, own, other, second = dtype, zeroColumn }, solver) {
  const entries = seen(A, own);
  const count = zeroColumn === undefined ? RIGHT_HAND_SIDES[A.rows > 50 ? k % 4 : k % 5] : 1;
  const B = entries.times(uniform(A.rows, count, "complex128", 3).rounded(second)).rounded(second);
  const X = solver(trial.operand(A, dtype, own), trial.operand(B, second, other), optionsOf(trial, own));
  const common = promoted(dtype, second);
  return { entries, B, X: trial.matrix(X, common), common };
}

export function checkSolve(trial, dtype, A, variant, options) {
  trial.isMixed = options?.precision?.startsWith("mixed") ?? false;
  checkUnlessSingular(trial, variant, options, () => {
    const solver = (A, B, common) => solve(A, B, { ...common, ...options });
    const { entries, X, B, common } = solveWith(trial, dtype, A, variant, solver);
    assertSolution(entries, X, B, common);
  });
}

export function checkFactorSolve(trial, dtype, A, variant, factor) {
  const solver = (A, B, options) => factor(A, options).solve(B, trial.options);
  const { entries, X, B } = solveWith(trial, dtype, A, variant, solver);
  assertSolution(entries, X, B, dtype);
}

/** The logarithm of the determinant is off by at most n·cond(A)·ε, and by its own rounding. */
function checkDeterminant(trial, dtype, A, value, logarithmic) {
  const { inverse, sign, logAbsDet } = invert(A);
  const bound = (1 + A.rows * A.norm1 * inverse.norm1) * epsilon(dtype) + Math.abs(logAbsDet) * Number.EPSILON;
  assertSmall("sign", trial.scalar(logarithmic.sign, dtype).minus(sign).norm1, bound);
  assertSmall("logAbsDet", trial.scalar(logarithmic.logAbsDet).minus(Dense.scalar(logAbsDet)).norm1, bound);
  const size = Math.exp(logAbsDet);
  if (size === 0 || size === Infinity) assert.equal(trial.scalar(value, dtype).norm1, size);
  else assertSmall("det", trial.scalar(value, dtype).minus(sign.scaled(size)).norm1, size, bound);
}

/** The reference's inverse of these matrices is too inexact to judge a determinant or an estimate by. */
export const hasReference = ({ nearlySingular, isBadlyScaled }) => !nearlySingular && !isBadlyScaled;

/** Cholesky's method gives no factors of a matrix with a zero column. */
export const hasCholeskyReference = (variant) => hasReference(variant) && variant.zeroColumn === undefined;

export function checkFactorObject(trial, dtype, A, { own, zeroColumn }, factor) {
  const factors = factor(trial.operand(A, dtype, own), trial.options);
  const rcond = factors.rcond(trial.options);
  if (zeroColumn !== undefined) {
    assert.equal(rcond, 0);
    assert.equal(trial.scalar(factors.det(), dtype).norm1, 0);
    assert.equal(factors.slogdet().logAbsDet, -Infinity);
    return;
  }
  checkDeterminant(trial, dtype, A, factors.det(), factors.slogdet());
  assertEstimate(trial, rcond, A);
}

export function checkDet(trial, dtype, A, { own, zeroColumn }) {
  const operand = trial.operand(A, dtype, own);
  const [value, logarithmic] = [det(operand, trial.options), slogdet(operand, trial.options)];
  if (zeroColumn === undefined) return checkDeterminant(trial, dtype, seen(A, own), value, logarithmic);
  const zero = isComplex(dtype) ? { re: 0, im: 0 } : 0;
  assert.equal(trial.scalar(value, dtype).norm1, 0);
  assert.deepEqual([value, logarithmic], [zero, { sign: zero, logAbsDet: -Infinity }]);
}

export const SYSTEM_CASES = {
  lu: {
    sizes: overSizes(square(checkLu, random)),
    rectangles: overSizes((trial, dtype, v) => {
      const A = uniform(v.n, Math.min(partner(v), 60), dtype);
      for (const entries of [A, A.T]) checkLu(trial, dtype, entries, v);
    }),
    "matrix types": overTypes(generalTypes)(square(checkLu)),
    structures: overStructures()(square(checkLu, random)),
    overwrite: overwriting(square(checkLu, random)),
    ".solve": overSmallSizes(square(checkFactorSolve, regular, lu)),
    ".solve after overwrite": overwriting(square(checkFactorSolve, regular, lu)),
    ".solve of mixed types": overOtherTypes(square(checkFactorSolve, regular, lu)),
    ".det, .slogdet and .rcond": overSmallSizes(square(checkFactorObject, regular, lu)),
    ".det, .slogdet and .rcond of matrix types": overTypes(generalTypes)(
      square(checkFactorObject, undefined, lu),
      hasReference,
    ),
  },
  cholesky: {
    sizes: overSizes(square(checkCholesky, positive)),
    "matrix types": overTypes(definiteTypes)(square(checkCholesky)),
    structures: overHermitianViews(square(checkCholesky, positive)),
    overwrite: overwriting(square(checkCholesky, positive)),
    ".solve": overSmallSizes(square(checkFactorSolve, positive, cholesky)),
    ".solve after overwrite": overwriting(square(checkFactorSolve, positive, cholesky)),
    ".solve of mixed types": overOtherTypes(square(checkFactorSolve, positive, cholesky)),
    ".det, .slogdet and .rcond": overSmallSizes(square(checkFactorObject, positive, cholesky)),
    ".det, .slogdet and .rcond of matrix types": overTypes(definiteTypes)(
      square(checkFactorObject, undefined, cholesky),
      hasCholeskyReference,
    ),
  },
  solve: {
    sizes: overSizes((trial, dtype, v) => checkSolve(trial, dtype, (v.n > 50 ? dominant : regular)(v.n, dtype), v)),
    "matrix types": overTypes(generalTypes)(square(checkSolve)),
    structures: overStructures()(square(checkSolve, dominant)),
    "triangular sizes": sweep(({ sizes }) => sizes.map((n, k) => ({ n, structure: STRUCTURES[k % 4] })))(
      square(checkSolve, dominant),
    ),
    "mixed types": overOtherTypes(square(checkSolve, regular)),
    overwrite: overwriting(square(checkSolve, regular)),
    "positive definite sizes": overSizes(square(checkSolve, positive, POSITIVE_DEFINITE)),
    "positive definite matrix types": overTypes(definiteTypes)(square(checkSolve, undefined, POSITIVE_DEFINITE)),
    "positive definite structures": overHermitianViews(square(checkSolve, positive, POSITIVE_DEFINITE)),
    "positive definite mixed types": overOtherTypes(square(checkSolve, positive, POSITIVE_DEFINITE)),
    "positive definite overwrite": overwriting(square(checkSolve, positive, POSITIVE_DEFINITE)),
  },
  "det and slogdet": {
    sizes: overSmallSizes(square(checkDet, regular)),
    "matrix types": overTypes(generalTypes)(square(checkDet), hasReference),
    structures: overStructures()(square(checkDet, dominant)),
  },
};
