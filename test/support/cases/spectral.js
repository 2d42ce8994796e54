// The accuracy of Hermitian eigenproblems and of the SVD, and their conventions of order and sign.

import assert from "node:assert/strict";
import { SPECTRAL_THRESHOLD } from "../../../src/tools/tester/ratios.js";
import { eigh, eigvalsh, svd, svdvals, tridiagonalize } from "../library.js";
import {
  definite,
  dominant,
  indefiniteTypes,
  nearUnderflow,
  oblongTypes,
  toMatrix,
  uniform,
  withinBand,
  withStructure,
} from "../matrices.js";
import { Dense, epsilon, isSingle, promoted } from "../reference.js";
import { assertShape, assertSmall, THRESHOLD } from "../residuals.js";
import { oblong, overHermitianViews, overOtherTypes, overStructures, seen, sweep } from "./sweeps.js";

/** Asserts that error ÷ (n·ε·the scales) is below the threshold. */
const assertRatio = (what, error, n, dtype, ...scales) =>
  assertSmall(what, error, ...scales, n, epsilon(dtype), SPECTRAL_THRESHOLD / THRESHOLD);

const timesColumns = (X, factors) => X.map(([re, im], _, j) => [re * factors[j], im * factors[j]]);
const leading = (X, cols) => Dense.of(X.rows, cols, (i, j) => X.at(i, j));
const assertIdentity = (what, G, n, dtype) => assertRatio(what, Dense.identity(G.rows).minus(G).norm1, n, dtype);
const assertUnitary = (Q, dtype) => assertIdentity("I − Qᴴ·Q", Q.H.times(Q), Q.rows, dtype);

function assertOrdered(values, length, direction) {
  assert.ok(values instanceof Float64Array);
  assert.equal(values.length, length);
  assert.ok(
    values.every((x, k) => k === 0 || direction * x >= direction * values[k - 1]),
    `out of order: ${values}`,
  );
}

/** Of entries that are the largest but for rounding, any one may be the positive one. */
function assertPhases(X, dtype) {
  for (let j = 0; j < X.cols; j++) {
    const column = Array.from({ length: X.rows }, (_, i) => X.at(i, j));
    const least = (1 - 4 * epsilon(dtype)) * Math.max(...column.map((x) => Math.hypot(...x)));
    assert.ok(
      column.some(([re, im]) => im === 0 && re >= least),
      `the largest entry of column ${j} is not positive`,
    );
  }
}

function assertValues(values, expected, size, n, dtype) {
  assert.equal(values.length, expected.length, "the count of values");
  for (const [k, x] of values.entries()) assertRatio(`value ${k}`, Math.abs(x - expected[k]), n, dtype, size);
}

/** For any number of pairs. */
export function assertEigenpairs(A, values, Z, dtype) {
  assertShape(Z, A.rows, values.length);
  assertOrdered(values, Z.cols, 1);
  assertRatio("A·Z − Z·Λ", A.times(Z).minus(timesColumns(Z, values)).norm1, A.rows, dtype, A.norm1);
  assertUnitary(Z, dtype);
  assertPhases(Z, dtype);
}

export function assertSvd(A, U, s, Vh, dtype, isFull = false) {
  const short = Math.min(A.rows, A.cols);
  assertShape(U, A.rows, isFull ? A.rows : short);
  assertShape(Vh, isFull ? A.cols : short, A.cols);
  assertOrdered(s, short, -1);
  assert.ok(!(s.at(-1) < 0), "a singular value is negative");
  const product = timesColumns(leading(U, short), s).times(leading(Vh.T, short).T);
  assertRatio("A − U·S·Vh", A.minus(product).norm1, Math.max(A.rows, A.cols), dtype, A.norm1);
  assertUnitary(U, dtype);
  assertUnitary(Vh.H, dtype);
  assertPhases(U, dtype);
}

/** Lets the executor see the values too. */
function recorded(trial, values) {
  trial.matrix(
    toMatrix(
      Dense.of(values.length, 1, (i) => values[i]),
      "float64",
    ),
    "float64",
  );
  return values;
}

const hermitian = (A) => withStructure(A, { kind: "hermitian", uplo: "lower" });

function solveOn(trial, dtype, A, { own }, options) {
  const { values, vectors } = eigh(trial.operand(A, dtype, own), { ...trial.options, ...options });
  assertEigenpairs(seen(A, own), recorded(trial, values), trial.matrix(vectors, dtype), dtype);
  return values;
}

/** The residual of `eigh` vouches for its values, and those for the ones of `eigvalsh`. */
function checkEigh(trial, dtype, A, variant, options) {
  const values = solveOn(trial, dtype, A, variant, options);
  assert.equal(values.length, A.rows);
  const alone = recorded(trial, eigvalsh(trial.operand(A, dtype, variant.own), { ...trial.options, ...options }));
  assertOrdered(alone, A.rows, 1);
  assertValues(alone, values, seen(A, variant.own).norm1, A.rows, dtype);
}

function checkSubsets(trial, dtype, A, variant, options) {
  const { n, k, own } = variant;
  const all = eigvalsh(toMatrix(A, dtype));
  const [from, to] = [
    [n >> 2, n - (n >> 2)],
    [0, Math.min(n, 1)],
    [n >> 1, n >> 1],
    [Math.max(n - 3, 0), n],
    [0, n],
  ][k % 5];
  const below = (j) => (j === 0 ? -Infinity : j === n ? Infinity : (all[j - 1] + all[j]) / 2);
  const subset = k % 2 ? { value: [below(from), below(to)] } : { index: [from, to] };
  const alone = eigvalsh(trial.operand(A, dtype, own), { ...trial.options, ...options, subset });
  for (const values of [solveOn(trial, dtype, A, variant, { ...options, subset }), alone]) {
    assertValues(values, all.slice(from, to), A.norm1, n, dtype);
  }
}

function checkPencil(trial, dtype, A, { n, k, own, other, second = dtype, scales = [1, 1], type }, options) {
  const [common, kind] = [promoted(dtype, second), type ?? 1 + (k % 3)];
  const [S, T] = [A.scaled(scales[0]).rounded(dtype), definite(n, second, 4).scaled(scales[1]).rounded(second)];
  const structure = k % 2 ? { kind: "hermitian", uplo: "upper" } : undefined;
  const operand = trial.operand(S, dtype, own);
  const all = { ...trial.options, ...options, b: trial.operand(T, second, { ...other, structure }), type: kind };
  const { values, vectors } = eigh(operand, all);
  assertOrdered(recorded(trial, values), n, 1);

  // The same pencil at order 1. The scales are powers of 4, so this is exact.
  const unscaled = (X, scale) => X.map((x) => x.map((part) => part / scale));
  const [F, B] = [unscaled(seen(S, own), scales[0]), unscaled(T, scales[1])];
  const unit = kind === 1 ? scales[0] / scales[1] : scales[0] * scales[1];
  const lambda = values.map((x) => x / unit);
  const Z = unscaled(trial.matrix(vectors, common), Math.sqrt(scales[1]) ** (kind === 3 ? 1 : -1));
  assertShape(Z, n, n);
  assertPhases(Z, common);
  const ZL = timesColumns(Z, lambda);
  const residual = [
    () => F.times(Z).minus(B.times(ZL)),
    () => F.times(B.times(Z)).minus(ZL),
    () => B.times(F.times(Z)).minus(ZL),
  ][kind - 1]();
  assertRatio(`the residual of type ${kind}`, residual.norm1, n, common, F.norm1, Z.norm1);
  // Zᴴ·B⁻¹·Z = I just if Z·Zᴴ = B.
  if (kind === 3) assertRatio("B − Z·Zᴴ", B.minus(Z.times(Z.H)).norm1, n, common, B.norm1);
  else assertIdentity("I − Zᴴ·B·Z", Z.H.times(B.times(Z)), n, common);
  const alone = eigvalsh(operand, all).map((x) => x / unit);
  assertValues(alone, lambda, 4 * F.norm1, n, common);
}

function checkTridiagonalize(trial, dtype, A, { own }, options) {
  const { d, e, Q: factor } = tridiagonalize(trial.operand(A, dtype, own), { ...trial.options, ...options });
  const [n, Q] = [A.rows, trial.matrix(factor, dtype)];
  assert.deepEqual([recorded(trial, d).length, recorded(trial, e).length], [n, Math.max(n - 1, 0)]);
  const T = Dense.of(n, n, (i, j) => (i === j ? d[i] : Math.abs(i - j) === 1 ? e[Math.min(i, j)] : 0));
  assertShape(Q, n, n);
  assertUnitary(Q, dtype);
  assertRatio("A·Q − Q·T", A.times(Q).minus(Q.times(T)).norm1, n, dtype, A.norm1);
}

function checkSvd(trial, dtype, A, { own }, { full, ...options }) {
  const [operand, entries] = [trial.operand(A, dtype, own), seen(A, own)];
  const { U, s, Vh } = svd(operand, { ...trial.options, ...options, full });
  assertSvd(entries, trial.matrix(U, dtype), recorded(trial, s), trial.matrix(Vh, dtype), dtype, full);
  const alone = recorded(trial, svdvals(operand, { ...trial.options, ...options }));
  assertOrdered(alone, s.length, -1);
  assertValues(alone, s, entries.norm1, Math.max(A.rows, A.cols), dtype);
}

const overOrders = sweep(({ sizes }) => sizes.map((n) => ({ n })));
const overBands = sweep(() => [0, 1, 5].map((width) => ({ band: { lower: width, upper: width } })));

/** Those of LAPACK's xST tests. */
const overHermitianTypes = sweep(({ sampleSize: n }, dtype) => [
  { name: "zero", A: new Dense(n, n) },
  { name: "identity", A: Dense.identity(n) },
  { name: "rank 1", A: Dense.of(n, n, () => 1) },
  ...["geometric", "even", "clustered"].map((spectrum) => ({
    name: `definite, condition 1/ε, ${spectrum}`,
    A: definite(n, dtype, 1 / epsilon(dtype), spectrum),
  })),
  ...indefiniteTypes(n, dtype, "hermitian"),
]);

/** A and B at the ends of the range, where the eigenvalues are of order 1. */
const overScales = sweep((_, dtype) => {
  const [least, most] = [nearUnderflow(dtype) * epsilon(dtype) * 2 ** -6, 2 ** (isSingle(dtype) ? 126 : 1022)];
  return [
    { type: 1, scales: [least, least] },
    { type: 1, scales: [most, most] },
    ...[2, 3].flatMap((type) => [
      { type, scales: [least, most] },
      { type, scales: [most, least] },
    ]),
  ].map((variant) => ({ ...variant, name: `type ${variant.type}, scales ${variant.scales}` }));
});

function casesBy(reduction) {
  /** Each method takes every other variant, from the `turn`-th on. */
  const on = (check, turn) => (trial, dtype, v) => {
    const A = v.A ?? hermitian(uniform(v.n, v.n, dtype));
    const method = turn === undefined ? {} : { method: ["divide-and-conquer", "qr"][(v.k + turn) % 2] };
    check(trial, dtype, v.band ? withinBand(A, v.band) : A, v, { reduction, ...method });
  };
  const byEachMethod = (name, over, check) => ({
    [name]: over(on(check, 0)),
    [`${name}, by the other method`]: over(on(check, 1)),
  });
  const svdOf = (make, turn) => (trial, dtype, v) =>
    checkSvd(trial, dtype, v.A ?? make(v, dtype), v, { reduction, full: (v.k + turn) % 2 === 1 });
  const shaped = (shapeOf) => (v, dtype) => uniform(...shapeOf(v), dtype);
  const nearlySquare = ({ n, k }) => (k % 4 < 2 ? [n + 1 + (n >> 2), n] : [n, n + 1]);
  const overShapes = sweep(({ sampleSize: n }, dtype) => [
    ...oblongTypes(2 * n + 1, n - 1, dtype),
    ...oblongTypes(n - 1, n, dtype),
  ]);
  return {
    eigh: {
      ...byEachMethod("sizes", overOrders, checkEigh),
      ...byEachMethod("matrix types", overHermitianTypes, checkEigh),
      ...byEachMethod("subsets", overOrders, checkSubsets),
      views: overHermitianViews(on(checkEigh)),
      bands: overBands(on(checkEigh)),
      tridiagonalize: overOrders(on(checkTridiagonalize)),
      "pencil sizes": overOrders(on(checkPencil, 0)),
      "pencils of mixed types": overOtherTypes(on(checkPencil)),
      "pencils at the ends of the range": overScales(on(checkPencil)),
    },
    svd: {
      sizes: overOrders(svdOf(shaped(oblong), 0)),
      "sizes, in the other form": overOrders(svdOf(shaped(oblong), 1)),
      "nearly square": overOrders(svdOf(shaped(nearlySquare), 0)),
      "matrix types": overShapes(svdOf(undefined, 0)),
      structures: overStructures()(svdOf(({ n }, dtype) => dominant(n, dtype), 0)),
      bands: overBands(svdOf(shaped(nearlySquare), 0)),
    },
  };
}

export const SPECTRAL_CASES = casesBy("two-stage");

/** These need a matrix in memory. */
export const ONE_STAGE_CASES = Object.fromEntries(
  Object.entries(casesBy("one-stage")).map(([routine, cases]) => [`one-stage ${routine}`, cases]),
);
