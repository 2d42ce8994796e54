// Random matrices have the spectrum that was asked for, are well mixed, and depend on the seed alone.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import {
  orthogonal,
  positiveDefinite,
  withCondition,
  withEigenvalues,
  withSingularValues,
} from "../../../src/packages/gallery/index.js";
import { save } from "../../../src/packages/io/index.js";
import { Matrix } from "../../support/library.js";
import { needsScipy } from "../../support/needs.js";
import { Dense, DTYPES, epsilon, isComplex } from "../../support/reference.js";
import { runPython, scratch } from "../io/support.js";
import { assertSameBits, conjugatePairs, listOf, samples } from "./support.js";

const SIZES = [1, 2, 3, 5, 10, 16, 17, 50];
const seed = 1;

const diagonalOf = (values) => Dense.of(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
const traceOf = (A) => [A.re, A.im].map((part) => listOf(A.rows, (i) => part[i * A.cols + i]).reduce((a, b) => a + b));

/** The traces of A, A², … are the power sums of its eigenvalues. */
function assertPowerSums(A, values, norm, dtype) {
  const D = diagonalOf(values);
  for (let k = 1, P = A, Q = D; k <= 5; k++, P = P.times(A), Q = Q.times(D)) {
    const [[a, b], [c, d]] = [traceOf(P), traceOf(Q)];
    const error = Math.hypot(a - c, b - d) / (k * A.rows * norm ** k * epsilon(dtype));
    assert.ok(error < 10, `order ${A.rows}, power ${k}: ${error}`);
  }
}

for (const dtype of DTYPES) {
  test(`orthogonal is unitary in ${dtype}`, () => {
    for (const n of SIZES) {
      const Q = Dense.from(orthogonal(n, { seed, dtype }));
      assert.ok(Q.H.times(Q).minus(diagonalOf(Array(n).fill(1))).normMax < 10 * epsilon(dtype), `order ${n}`);
      assert.equal(
        Q.im.every((x) => x !== 0),
        isComplex(dtype),
      );
    }
  });

  test(`singular values hold in ${dtype}, at every shape`, () => {
    for (const [m, n] of SIZES.flatMap((m) => [1, 3, 16, 21].map((n) => [m, n]))) {
      const values = listOf(Math.min(m, n), (k) => (k === 2 ? 0 : 3 / (k + 1)));
      const A = Dense.from(withSingularValues(m, n, values, { seed, dtype }));
      assert.deepEqual([A.rows, A.cols], [m, n]);
      assertPowerSums(
        m > n ? A.H.times(A) : A.times(A.H),
        values.map((x) => x * x),
        9,
        dtype,
      );
    }
  });

  test(`eigenvalues hold in ${dtype}, and a Hermitian matrix is so to the bit`, () => {
    for (const n of SIZES) {
      const values = listOf(n, (k) => (-1) ** k * (k + 1));
      const A = withEigenvalues(values, { seed, dtype });
      assertPowerSums(Dense.from(A), values, n, dtype);
      for (const H of [A, positiveDefinite(n, { seed, dtype })]) assertSameBits(H, H.H, `order ${n}`);
      const pairs = conjugatePairs(n);
      assertPowerSums(
        Dense.from(withEigenvalues(pairs, { seed, dtype, hermitian: false, vectorCond: 2 })),
        pairs,
        n,
        dtype,
      );
    }
  });
}

test("NumPy finds the spectra to a few ε·‖A‖", needsScipy(), (t) => {
  const directory = scratch(t);
  const [n, cond] = [131, 1e4];
  const spectra = {
    geometric: listOf(n, (k) => cond ** (-k / (n - 1))),
    even: listOf(n, (k) => 1 - (k / (n - 1)) * (1 - 1 / cond)),
    clustered: listOf(n, (k) => (k === 0 ? 1 : 1 / cond)),
    "one-small": listOf(n, (k) => (k === n - 1 ? 1 / cond : 1)),
  };
  const cases = DTYPES.flatMap((dtype) => {
    const options = { seed, dtype };
    const [huge, tiny] = epsilon(dtype) > 1e-10 ? [1e38, 1e-30] : [1e308, 1e-290];
    const scaled = (factor) => spectra.even.map((x) => x * factor);
    const eigenvalues = isComplex(dtype) ? listOf(n, (k) => ({ re: k % 7, im: k })) : conjugatePairs(n);
    return [
      ...Object.entries(spectra).flatMap(([spectrum, values]) => [
        ["svd", values, withCondition(n, 150, cond, { spectrum, ...options })],
        ["eigh", values, positiveDefinite(n, { cond, spectrum, ...options })],
      ]),
      ["ends", [1, 1 / cond], withCondition(n, n, cond, { spectrum: "random", ...options })],
      ["svd", scaled(huge), withSingularValues(200, n, scaled(huge), options)],
      ["eigh", scaled(-tiny), withEigenvalues(scaled(-tiny), options)],
      ["eig", eigenvalues, withEigenvalues(eigenvalues, { hermitian: false, ...options })],
    ];
  });
  for (const [k, [, values, A]] of cases.entries()) {
    save(join(directory, `a${k}.npy`), A);
    save(join(directory, `values${k}.npy`), Matrix.from(values));
  }
  writeFileSync(join(directory, "kinds.txt"), cases.map(([kind]) => kind).join(" "));
  const program = `
import os
os.environ["OPENBLAS_NUM_THREADS"] = "1"
import numpy as np
for k, kind in enumerate(open("kinds.txt").read().split()):
    a, want = np.load(f"a{k}.npy"), np.load(f"values{k}.npy").ravel()
    eps, a = np.finfo(a.dtype).eps, a.astype(np.result_type(a, float))
    s = np.linalg.svd(a, compute_uv=False)
    if kind == "eig":
        got, vectors = np.linalg.eig(a)
        assert 5 < np.linalg.cond(vectors) < 20
        error = abs(got[:, None] - want).min(axis=0).max()
    else:
        got = np.linalg.eigvalsh(a) if kind == "eigh" else s if kind == "svd" else s[[0, -1]]
        error = abs(np.sort(got) - np.sort(want)).max()
    print(error / s[0] / eps)`;
  const errors = runPython(directory, program).trim().split("\n").map(Number);
  assert.equal(errors.length, cases.length);
  for (const [k, error] of errors.entries()) assert.ok(error < 30, `case ${k}, ${cases[k][0]}: ${error}`);
});

test("entries are spread like normal ones, at any order", () => {
  for (const n of [127, 128, 129, 190]) {
    const signs = listOf(n, (k) => (-1) ** k);
    for (const A of [orthogonal(n, { seed }), withCondition(n, n, 1, { seed }), withEigenvalues(signs, { seed })]) {
      const entries = A.toTypedArray().map((x) => Math.abs(x) * Math.sqrt(n));
      const kurtosis = entries.reduce((sum, x) => sum + x ** 4, 0) / n ** 2;
      assert.ok(Math.abs(kurtosis - 3) < 0.25, `order ${n}: ${kurtosis}`);
      assert.ok(entries.every((x) => x > 0 && x < 7));
    }
  }
});

test("a seed decides the matrix, and none gives a new one", () => {
  const entries = (options) => orthogonal(4, options).toArray();
  assert.notDeepEqual(entries({ seed: 1 }), entries({ seed: 2 }));
  assert.notDeepEqual(entries(), entries());
  const hash = createHash("sha256");
  for (const sample of Object.values(samples(11))) {
    for (const dtype of ["float64", "complex128"]) {
      const A = sample({ dtype });
      const single = dtype === "float64" ? "float32" : "complex64";
      assertSameBits(sample({ dtype: single }), A.astype(single));
      hash.update(JSON.stringify(A));
    }
  }
  // Users keep seeds in their tests, so these bits must not change.
  assert.equal(hash.digest("hex").slice(0, 16), "0c8547541f9f2fc5");
});

test("the type follows the values, which may be any vector", () => {
  assert.equal(withEigenvalues(Float32Array.of(1, 2)).dtype, "float32");
  assert.equal(withEigenvalues(conjugatePairs(2), { hermitian: false }).dtype, "complex128");
  const row = Matrix.from([[1, 2, 3]]);
  for (const values of [row, row.T])
    assertSameBits(withEigenvalues(values, { seed }), withEigenvalues([1, 2, 3], { seed }));
});

test("empty matrices are legal, and cost nothing", () => {
  const empties = [withEigenvalues([]), withEigenvalues([], { hermitian: false }), positiveDefinite(0), orthogonal(0)];
  for (const A of empties) assert.deepEqual([A.rows, A.cols], [0, 0]);
  assert.equal(withSingularValues(0, 2 ** 40, []).cols, 2 ** 40);
});

test("bad input is refused, with its cause", () => {
  const i = { re: 0, im: 1 };
  for (const [call, code, message] of [
    [() => withSingularValues(3, 2, [1]), "shape", /has 2 singular values, but 1/],
    [() => withSingularValues(2, 2, [1, -1]), "argument", /values\[1\] is -1/],
    [() => withSingularValues(1, 1, [1e39], { dtype: "float32" }), "argument", /overflows float32/],
    [() => withEigenvalues([1, NaN]), "non-finite", /values\[1\] is NaN/],
    [() => withEigenvalues(Matrix.identity(2)), "shape", /must be a vector/],
    [() => withEigenvalues([i]), "argument", /hermitian: false/],
    [
      () => withEigenvalues([i, { re: 0, im: -1 }, i], { hermitian: false, dtype: "float64" }),
      "argument",
      /values\[2\].*conjugate/,
    ],
    [() => withEigenvalues([1], { vectorCond: 2 }), "argument", /hermitian: false/],
    [() => withEigenvalues([1], { hermitian: false, vectorCond: 1e20 }), "argument", /vectorCond/],
    [() => withEigenvalues([1, 1e308], { hermitian: false }), "argument", /overflows float64/],
    [() => withCondition(2, 2, 0.5), "argument", /cond must be .* at least 1/],
    [() => withCondition(2, 2, Infinity), "argument", /cond must be a finite/],
    [() => withCondition(2, 1.5, 2), "argument", /n must be an integer/],
    [() => withCondition(1e9, 1e9, 2), "resource", /Cannot allocate/],
    [() => positiveDefinite(2, { spectrum: "flat" }), "argument", /"geometric"/],
    [() => positiveDefinite(2, 100), "argument", /options object/],
    [() => orthogonal(2, { seed: 0.5 }), "argument", /seed/],
    [() => orthogonal(2, { tileSize: 4 }), "argument", /no option "tileSize"/],
    [() => orthogonal(2, { on: "disk" }), "argument", /on must be/],
    [() => orthogonal(2, { on: null }), "argument", /on must be/],
  ]) {
    assert.throws(call, { code, message });
  }
});
