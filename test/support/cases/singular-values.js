// The accuracy of what is built on singular values: pinv, rank, nullSpace, cond, the 2-norm and polar.

import assert from "node:assert/strict";
import { cond, Matrix, norm, nullSpace, pinv, polar, rank } from "../library.js";
import { conditioned, dominant, generalTypes, nearUnderflow } from "../matrices.js";
import { Dense, epsilon, invert } from "../reference.js";
import { assertEqualEntries, assertOrthonormal, assertShape, assertSmall, THRESHOLD } from "../residuals.js";
import { oblong, overOblongTypes, overSmallSizes, overStructures, overTypes, seen, sweep } from "./sweeps.js";

/** The operand, its entries divided by their size, and a reader of results, which must be of the operand's kind. */
function prepare(trial, dtype, given, { own }) {
  const [operand, size] = [trial.operand(given, dtype, own), given.normMax || 1];
  const read = (X) => {
    assert.equal(X instanceof Matrix, operand instanceof Matrix, "the kind of the result");
    return trial.matrix(X, dtype);
  };
  const rounding = [Math.max(given.rows, given.cols), epsilon(dtype)];
  return { operand, size, A: seen(given, own).scaled(1 / size), read, rounding };
}

const rankOf = (A, variant) => variant.rank ?? Math.min(A.rows, A.cols);

/** Penrose's four conditions, and the rank as the trace of a projection. */
function checkPinv(trial, dtype, given, variant) {
  const { operand, size, A, read, rounding } = prepare(trial, dtype, given, variant);
  const X = read(pinv(operand, trial.options)).scaled(size);
  assertShape(X, A.cols, A.rows);
  const [AX, XA, condition] = [A.times(X), X.times(A), A.norm1 * X.norm1];
  assertSmall("A·X·A − A", AX.times(A).minus(A).norm1, A.norm1, condition, ...rounding);
  assertSmall("X·A·X − X", XA.times(X).minus(X).norm1, X.norm1, condition, ...rounding);
  for (const P of [AX, XA]) assertSmall("a projection's asymmetry", P.minus(P.H).norm1, condition, ...rounding);
  if (variant.nearlySingular) return;
  const trace = Dense.of(A.cols, 1, (i) => XA.at(i, i)).re.reduce((sum, x) => sum + x, 0);
  assert.equal(Math.abs(Math.round(trace)), rankOf(A, variant));
}

function checkNullSpace(trial, dtype, given, variant) {
  const { operand, A, read, rounding } = prepare(trial, dtype, given, variant);
  const N = read(nullSpace(operand, trial.options));
  assertOrthonormal(N, dtype);
  assertSmall("A·N", A.times(N).norm1, A.norm1, ...rounding);
  if (variant.nearlySingular) return;
  assertShape(N, A.cols, A.cols - rankOf(A, variant));
  assert.equal(rank(operand, trial.options), rankOf(A, variant));
}

/** Elimination without exchanges finds positive pivots. */
function assertDefinite(H) {
  for (let S = H; S.rows > 0; ) {
    const [pivot] = S.at(0, 0);
    assert.ok(pivot > 0, "H is not positive semidefinite");
    const column = Dense.of(S.rows - 1, 1, (i) => S.at(i + 1, 0));
    S = Dense.of(S.rows - 1, S.rows - 1, (i, j) => S.at(i + 1, j + 1)).minus(column.scaled(1 / pivot).times(column.H));
  }
}

export function checkPolar(trial, dtype, given, variant) {
  const { operand, size, A, read, rounding } = prepare(trial, dtype, given, variant);
  const factors = polar(operand, trial.options);
  const [U, H] = [read(factors.U), read(factors.H).scaled(1 / size)];
  assertShape(U, A.rows, A.cols);
  assertShape(H, A.cols, A.cols);
  assertOrthonormal(A.rows < A.cols ? U.H : U, dtype);
  assertEqualEntries(H, H.H);
  assertSmall("A − U·H", A.minus(U.times(H)).norm1, A.norm1, ...rounding);
  assertDefinite(H.plus(Dense.identity(A.cols).scaled(THRESHOLD * (A.norm1 || 1) * epsilon(dtype))));
}

/** The singular values are known: they fall from the scale to a tenth of it. */
function checkSpectralNorm(trial, dtype, variant) {
  const [[m, n], { scale = 1 }] = [oblong(variant), variant];
  const operand = trial.operand(conditioned(m, n, dtype, 10).scaled(scale).rounded(dtype), dtype, variant.own);
  const [size, ratio] = [norm(operand, 2, trial.options), cond(operand, trial.options)];
  assertSmall("the 2-norm", Math.abs(trial.scalar(size).re[0] - (m * n && scale)), scale, epsilon(dtype));
  assertSmall("cond", Math.abs(trial.scalar(ratio).re[0] - (Math.min(m, n) > 1 ? 10 : 1)), 100, epsilon(dtype));
}

const MEASURES = new Map([
  [1, (A) => A.norm1],
  ["inf", (A) => A.T.norm1],
  ["fro", (A) => A.normFrobenius],
]);

function checkCondByInverse(trial, dtype, given, variant) {
  const { operand, A, rounding } = prepare(trial, dtype, given, variant);
  const [kind, measure] = [...MEASURES][variant.k % MEASURES.size];
  const actual = trial.scalar(cond(operand, kind, trial.options)).re[0];
  if (variant.zeroColumn !== undefined) assert.equal(actual, Infinity);
  else if (variant.nearlySingular) assert.ok(actual > 0.01 / epsilon(dtype), `cond is ${actual}`);
  else {
    const expected = measure(A) * measure(invert(A).inverse);
    assertSmall(`cond ${kind}`, Math.abs(actual - expected), expected ** 2, ...rounding);
  }
}

const onStructures = (check) => overStructures()((trial, dtype, v) => check(trial, dtype, dominant(v.n, dtype), v));

const onAnyShape = (check) => ({
  sizes: overSmallSizes((trial, dtype, v) => check(trial, dtype, conditioned(...oblong(v), dtype, 100), v)),
  "matrix types": overOblongTypes((trial, dtype, v) => check(trial, dtype, v.A, v)),
  structures: onStructures(check),
});

const prefixed = (prefix, cases) => Object.entries(cases).map(([name, check]) => [`${prefix}, ${name}`, check]);

export const SINGULAR_VALUE_CASES = {
  "pinv, rank and nullSpace": Object.fromEntries([
    ...prefixed("pinv", onAnyShape(checkPinv)),
    ...prefixed("nullSpace", onAnyShape(checkNullSpace)),
  ]),
  "polar, cond and the 2-norm": Object.fromEntries([
    ...prefixed("polar", onAnyShape(checkPolar)),
    ...prefixed("cond", {
      "the 2-norm": sweep(({ sizes }, dtype) => [
        ...sizes.map((n) => ({ n })),
        ...[-1, 1].map((power) => ({ n: 9, scale: nearUnderflow(dtype) ** power })),
      ])(checkSpectralNorm),
      "matrix types": overTypes(generalTypes)((trial, dtype, v) => checkCondByInverse(trial, dtype, v.A, v)),
      structures: onStructures(checkCondByInverse),
    }),
  ]),
};
