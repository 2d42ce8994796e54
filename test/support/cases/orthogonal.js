// The accuracy of QR, LQ, QL and RQ by every method, and of products with Q.

import { lq, ql, qr, rq } from "../library.js";
import { conditioned, dominant, uniform } from "../matrices.js";
import { epsilon, promoted } from "../reference.js";
import {
  assertEqualEntries,
  assertFactors,
  assertOrthonormal,
  assertPermutation,
  assertShape,
  assertSmall,
} from "../residuals.js";
import { checkLeastSquares } from "./least-squares.js";
import {
  oblong,
  optionsOf,
  overOblongTypes,
  overOtherTypes,
  overSmallSizes,
  overStructures,
  overwriting,
  seen,
} from "./sweeps.js";

/** `isZero` says where an m × n triangle has no entries. */
const FORMS = {
  qr: { factor: qr, triangle: "R", isZero: (i, j) => i > j },
  lq: { factor: lq, triangle: "L", isZero: (i, j) => i < j, isOnRight: true },
  ql: { factor: ql, triangle: "L", isZero: (i, j, m, n) => i - m < j - n },
  rq: { factor: rq, triangle: "R", isZero: (i, j, m, n) => i - m > j - n, isOnRight: true },
};

function checkFactors(trial, dtype, A, { own }, { factor, triangle, isZero, isOnRight }, options) {
  const factors = factor(trial.operand(A, dtype, own), optionsOf(trial, own, options));
  const [Q, T] = [trial.matrix(factors.Q, dtype), trial.matrix(factors[triangle], dtype)];
  const inner = options.full ? (isOnRight ? A.cols : A.rows) : Math.min(A.rows, A.cols);
  const [left, right] = isOnRight ? [T, Q] : [Q, T];
  assertShape(left, A.rows, inner);
  assertShape(right, inner, A.cols);
  assertEqualEntries(
    T,
    T.map((x, i, j) => (isZero(i, j, T.rows, T.cols) ? 0 : x)),
  );
  assertOrthonormal(isOnRight ? Q.H : Q, dtype);
  const [entries, permutation = [...Array(A.cols).keys()]] = [seen(A, own), factors.permutation];
  assertPermutation(permutation, A.cols);
  assertFactors(
    entries.map((_, i, j) => entries.at(i, permutation[j])),
    left,
    right,
    dtype,
  );
}

/** All four products with the Q that is read, and that with the thin Q if the factors have both. */
function checkProducts(trial, dtype, A, { k, own, other, second = dtype }, { factor, isOnRight }, options) {
  const operand = trial.operand(A, dtype, own);
  const factorsWith = (full) => factor(operand, { ...trial.options, ...options, full });
  const [thin, common] = [factorsWith(false), promoted(dtype, second)];
  const check = (Q, side, adjoint) => {
    const [P, count] = [adjoint ? Q.H : Q, [2, 9, 1][k % 3]];
    const C = side === "left" ? uniform(P.cols, count, second) : uniform(count, P.rows, second);
    const product = thin.applyQ(trial.operand(C, second, other), { ...trial.options, side, adjoint });
    const [actual, expected] = [trial.matrix(product, common), side === "left" ? P.times(C) : C.times(P)];
    assertShape(actual, expected.rows, expected.cols);
    assertSmall(`${side}, ${adjoint}`, actual.minus(expected).norm1, C.norm1, Math.max(Q.rows, Q.cols), epsilon(dtype));
  };
  const isThin = options.method?.startsWith("cholqr");
  const Q = trial.matrix((isThin ? thin : factorsWith(true)).Q, dtype);
  for (const side of ["left", "right"]) for (const adjoint of [false, true]) check(Q, side, adjoint);
  if (!isThin) check(trial.matrix(thin.Q, dtype), isOnRight ? "right" : "left", false);
}

function checkSolution(trial, dtype, A, variant, { factor }, options) {
  const solver = (A, B, common) => ({ x: factor(A, { ...common, ...options }).solve(B, trial.options) });
  checkLeastSquares(trial, dtype, A, variant, solver, dtype);
}

/** @param optionsAt Gives the options of variant k. */
function casesOf(form, optionsAt, shapeOf = oblong) {
  const on = (check, make) => (trial, dtype, v) =>
    check(trial, dtype, v.A ?? make(...shapeOf(v), dtype), v, form, optionsAt(v.k));
  return {
    sizes: overSmallSizes(on(checkFactors, conditioned)),
    ".applyQ": overSmallSizes(on(checkProducts, conditioned)),
    ".solve": overSmallSizes(on(checkSolution, conditioned)),
    ".applyQ of mixed types": overOtherTypes(on(checkProducts, conditioned)),
    ".solve of mixed types": overOtherTypes(on(checkSolution, conditioned)),
    ...([qr, lq].includes(form.factor) && { overwrite: overwriting(on(checkFactors, conditioned)) }),
  };
}

/** Reflectors take any matrix. */
function reflectorCases(form, optionsAt) {
  return {
    ...casesOf(form, optionsAt),
    "matrix types": overOblongTypes((trial, dtype, v) => checkFactors(trial, dtype, v.A, v, form, optionsAt(v.k))),
    structures: overStructures()((trial, dtype, v) =>
      checkFactors(trial, dtype, dominant(v.n, dtype), v, form, optionsAt(v.k)),
    ),
  };
}

const isWellConditioned = ({ isIllConditioned }) => !isIllConditioned;

function cholQrCases(method) {
  const tall = (v) => oblong(v).sort((a, b) => b - a);
  return {
    ...casesOf(FORMS.qr, () => ({ method }), tall),
    "matrix types": overOblongTypes((trial, dtype, v) => {
      const form = Object.values(FORMS)[(v.k & 2) + Number(v.A.rows < v.A.cols)];
      const check = () => checkFactors(trial, dtype, v.A, v, form, { method });
      if (v.rank === undefined) check();
      else trial.throws(check, { code: "not-positive-definite", message: /CholQR failed.*"householder"/ });
    }, isWellConditioned),
  };
}

const byTurns = (k) => ({ method: ["householder", "tree", undefined][k % 3], full: k % 4 === 1 });

export const ORTHOGONAL_CASES = {
  "householder qr": reflectorCases(FORMS.qr, (k) => ({ ...byTurns(k), method: "householder" })),
  "tree qr": reflectorCases(FORMS.qr, (k) => ({ ...byTurns(k), method: "tree" })),
  lq: reflectorCases(FORMS.lq, byTurns),
  ql: reflectorCases(FORMS.ql, byTurns),
  rq: reflectorCases(FORMS.rq, byTurns),
  cholqr: cholQrCases("cholqr"),
  "cholqr-dd": cholQrCases("cholqr-dd"),
};

/** These need a matrix in memory. */
export const PIVOTED_QR_CASES = {
  "pivoted qr": reflectorCases(FORMS.qr, (k) => ({ pivoting: true, full: k % 4 === 1 })),
};
