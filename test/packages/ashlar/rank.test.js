// Where pinv, rank, nullSpace and lstsq cut; cond, the 2-norm and polar at the ends of the range; and their errors.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { hilbert, kahan } from "../../../src/packages/gallery/index.js";
import { load } from "../../../src/packages/io/index.js";
import { checkPolar } from "../../support/cases/singular-values.js";
import { BandMatrix, cond, inv, lstsq, Matrix, norm, nullSpace, pinv, polar, rank } from "../../support/library.js";
import { conditioned, toMatrix, uniform } from "../../support/matrices.js";
import { needsSharedData, sharedData } from "../../support/needs.js";
import { Dense, DTYPES, epsilon, isSingle } from "../../support/reference.js";
import { assertSmall } from "../../support/residuals.js";
import { attempt } from "../../support/trial.js";

const rows = (text) => text.split(";").map((row) => row.trim().split(" ").map(Number));
const ranksOf = (A, options) => [
  rank(A, options),
  A.cols - nullSpace(A, options).cols,
  lstsq(A, Matrix.zeros(A.rows, 1, { dtype: A.dtype }), options).rank,
];

function assertClose(actual, expected, dtype = "float64") {
  const [X, Y] = [actual, expected].map((A) => Dense.from(A instanceof Matrix ? A : Matrix.from(A)));
  assertSmall(`${X.re}`, X.minus(Y).normMax, Y.normMax, epsilon(dtype));
}

test("Ragusa16 has rank 18, and the centred digits 61", needsSharedData(), () => {
  assert.deepEqual(ranksOf(load(join(sharedData, "matrices", "Ragusa16.mtx"))), [18, 18, 18]);
  const lines = readFileSync(join(sharedData, "tables", "digits.csv"), "utf8")
    .trim()
    .split("\n");
  const images = lines.map((line) => line.split(",").slice(0, 64).map(Number));
  const means = images[0].map((_, j) => images.reduce((sum, image) => sum + image[j], 0) / images.length);
  assert.deepEqual(ranksOf(Matrix.generate(images.length, 64, (i, j) => images[i][j] - means[j])), [61, 61, 61]);
});

test("the default cut is max(m, n)·ε, and a value on it counts as zero", () => {
  for (const dtype of DTYPES) {
    for (const [multiple, expected] of [
      [8, 1],
      [9, 2],
    ]) {
      const small = multiple * epsilon(dtype);
      const A = Matrix.generate(8, 2, (i, j) => (i === j ? [1, small][j] : 0), { dtype });
      for (const X of [A, A.T]) {
        assert.deepEqual(ranksOf(X).slice(0, 2), [expected, expected]);
        assert.equal(Dense.from(pinv(X)).abs(1, 1) > 0, expected === 2);
      }
    }
  }
});

test("all agree on the rank within 1% of the cut, which lstsq's estimate could not tell", () => {
  const A = toMatrix(conditioned(50, 30, "float64", 1e4), "float64");
  for (const X of [A, A.T]) {
    assert.deepEqual(ranksOf(X, { rcond: 0.99e-4 }), [30, 30, 30]);
    assert.deepEqual(ranksOf(X, { rcond: 1.01e-4 }), [29, 29, 29]);
  }
});

test("a deficient lstsq gives pinv(A)·B by every method, however the columns are scaled", () => {
  const dtype = "complex128";
  const graded = uniform(12, 3, dtype).times(uniform(3, 7, dtype).map((x, _, j) => x.map((part) => part * 3 ** j)));
  const truncated = ["cholqr", "cholqr-dd", "tree"].map((method) => ({ method, rcond: 0.1 }));
  for (const [entries, options, expected] of [
    [graded, {}, 3],
    ...truncated.map((options) => [conditioned(12, 7, dtype, 1e6, "clustered"), options, 1]),
  ]) {
    for (const A of [entries, entries.H].map((X) => toMatrix(X, dtype))) {
      const B = uniform(A.rows, 2, dtype, 5);
      const X = Dense.from(pinv(A, { rcond: options.rcond })).times(B);
      const fit = lstsq(A, toMatrix(B, dtype), options);
      assert.equal(fit.rank, expected);
      assertSmall("x − pinv(A)·B", Dense.from(fit.x).minus(X).norm1, X.norm1, 100, epsilon(dtype));
    }
  }
});

test("singular values that overflow, and subnormal entries, do no harm", () => {
  for (const dtype of DTYPES) {
    const [huge, tiny] = isSingle(dtype) ? [2 ** 127, 2 ** -147] : [2 ** 1023, 2 ** -1072];
    const times = (size, text) =>
      Matrix.from(
        rows(text).map((row) => row.map((x) => x * size)),
        { dtype },
      );
    const ones = "1 1 1; 1 1 1; 1 1 1";
    for (const size of [huge, tiny]) {
      assert.deepEqual(ranksOf(times(size, ones)), [1, 1, 1]);
      const A = times(size, "1 1; -1 1");
      assertClose(
        [2, 1, "inf", "fro"].map((p) => cond(A, p)),
        [1, 2, 2, 2],
        dtype,
      );
      assertClose(polar(A).U, times(Math.SQRT1_2, "1 1; -1 1"), dtype);
    }
    assertClose(pinv(times(huge, "1 1; 1 1")), times(0.25 / huge, "1 1; 1 1"), dtype);
    assertClose([norm(times(tiny, ones), 2) / tiny], [3], dtype);
    assert.throws(() => pinv(times(tiny, ones)), { code: "non-finite", message: /overflows.*Scale A up/ });
    assert.throws(() => polar(times(huge, "1; 1; 1; 1; 1")), {
      code: "non-finite",
      message: /overflows.*Scale A down/,
    });
  }
  assert.equal(norm(rows("1e308 1e308; 1e308 1e308"), 2), Infinity);
});

test("cond is Infinity for a singular matrix, and finite for one that is only badly scaled", () => {
  for (const p of [undefined, 2, 1, "inf", "fro"]) {
    for (const A of ["0 0; 0 0", "1 0; 2 0", "1e200 0; 0 1e-200"]) assert.equal(cond(rows(A), p), Infinity);
    assert.ok(cond(rows("0.1 0.2 0.3; 0.4 0.5 0.6; 0.7 0.8 0.9"), p) > 1e15);
    assertClose([cond(rows("1 0; 0 1e-30"), p)], [1e30]);
    assert.equal(cond([], p), 1);
  }
});

test("polar is stable on graded and nearly singular matrices", () => {
  const executor = { place: (A) => A, gather: (X) => X, options: {} };
  for (const dtype of DTYPES) {
    const graded = uniform(12, 12, dtype).map((x, i) => x.map((part) => part * epsilon(dtype) ** (i / 14)));
    const reversed = Dense.of(12, 12, (i, j) => graded.at(11 - i, j));
    const classics = [hilbert(5), hilbert(11), hilbert(14), kahan(30), kahan(30, { cosine: 0.6 })].map(Dense.from);
    for (const [k, A] of [graded, reversed, ...classics].flatMap((A) => [A, A.T]).entries())
      attempt(executor, `${dtype}, matrix ${k}`, (trial) => checkPolar(trial, dtype, A.rounded(dtype), { own: {} }));
  }
});

test("a band gives what its dense copy does", () => {
  const band = BandMatrix.from(Matrix.random(70, 70, { seed: 1 }), { lower: 1, upper: 2 });
  const dense = Matrix.from(band.toArray());
  for (const routine of [pinv, (A) => polar(A).H, (A) => [rank(A), norm(A, 2)], (A) => [cond(A)], (A) => [cond(A, 1)]])
    assertClose(routine(band), routine(dense));
});

test("errors name the cause, and what to do", () => {
  const [wide, bad] = [rows("1 2 3; 4 5 6"), rows("1 2; NaN 3")];
  for (const routine of [pinv, rank, nullSpace, polar, cond, (A) => cond(A, 1)])
    assert.throws(() => routine(bad), { code: "non-finite", message: /^A has NaN at row 1, column 0/ });
  for (const routine of [pinv, rank, nullSpace]) {
    for (const rcond of [-1, 1, NaN, "0", null])
      assert.throws(() => routine(wide, { rcond }), { code: "argument", message: /^rcond must/ });
  }
  assert.throws(() => cond(wide, 1), { code: "shape", message: /square.*2×3.*2-norm/ });
  assert.throws(() => cond(wide, "max"), { code: "argument", message: /"fro".*"max"/ });
  for (const A of [wide, rows("1 2; 2 4"), rows("0.1 0.2 0.3; 0.4 0.5 0.6; 0.7 0.8 0.9")])
    assert.throws(() => inv(A), { message: /pinv/ });
});
