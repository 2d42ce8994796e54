// The eigenvalue and SVD drivers against a real LAPACK. Vectors agree up to a factor of modulus 1 each.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { dgesdd, dgesvd, dsyev, dsygv } from "../../../src/packages/lapack/index.js";
import { configure } from "../../support/library.js";
import { poisoned, uniform } from "../../support/matrices.js";
import { needsOpenBlas } from "../../support/needs.js";
import { DTYPES, epsilon } from "../../support/reference.js";
import { arrayOf, assertClose, backends, columns, dominantDiagonal, entries } from "./arrays.js";
import { cloned, ours, theirs, whole } from "./support.js";

const UPLOS = { L: "lower", U: "upper" };

/** Calls both libraries on copies of the arguments, and returns the two lists as they were left. */
function both(routine, dtype, args, info = 0) {
  const [mine, reference] = [args.map(cloned), args.map(cloned)];
  assert.equal(ours(routine, dtype, ...mine, { tileSize: 4 }), info);
  assert.equal(theirs(routine, dtype, ...reference), info);
  return [mine, reference];
}

/** Σ x̄·y over columns i of X and j of Y. */
function inner(X, i, Y, j) {
  const sum = [0, 0];
  for (let row = 0; row < X.rows; row++) {
    const [[a, b], [c, d]] = [X.at(row, i), Y.at(row, j)];
    sum[0] += a * c + b * d;
    sum[1] += a * d - b * c;
  }
  return sum;
}

const cosine = (X, Y, j) => Math.hypot(...inner(X, j, Y, j)) / inner(Y, j, Y, j)[0];

/** The first `count` columns have the same lengths and directions. Any others complete an orthonormal basis. */
function assertSameVectors(X, Y, count, dtype, label) {
  const isNear = (x, y) => assert.ok(Math.abs(x - y) < 200 * epsilon(dtype), `${label}: ${x} is not ${y}`);
  for (let j = 0; j < X.cols; j++) {
    if (j < count) for (const ratio of [cosine(X, Y, j), cosine(Y, X, j)]) isNear(ratio, 1);
    else for (let i = 0; i <= j; i++) isNear(Math.hypot(...inner(X, i, X, j)), Number(i === j));
  }
}

const numbersIn = (array) => whole(array).filter((x) => !Number.isNaN(x)).length;

function checkHermitian(routine, dtype, n, head, jobz, uplo) {
  const triangle = (A) => columns(poisoned(A, { kind: "hermitian", uplo: UPLOS[uplo] }), dtype);
  const b = routine === "sygv" ? triangle(dominantDiagonal(n, dtype)) : [];
  const args = [...head, jobz, uplo, n, ...triangle(uniform(n, n, dtype)), ...b, new (arrayOf(dtype))(n + 1).fill(NaN)];
  const [mine, reference] = both(routine, dtype, args);
  const [label, a] = [`${routine} ${dtype} ${[...head, jobz, uplo, n]}`, head.length + 3];
  assertClose(mine.at(-1), reference.at(-1), dtype, label);
  assert.equal(numbersIn(mine[a]), numbersIn(jobz === "V" ? reference[a] : args[a]), label);
  if (b.length > 0) assertClose(whole(mine[a + 2]), whole(reference[a + 2]), dtype, `${label}, b`);
  if (jobz === "V")
    assertSameVectors(...[mine, reference].map((it) => entries(it.slice(a), n, n, dtype)), n, dtype, label);
}

function checkSvd(routine, dtype, m, n, jobs) {
  const [A, k] = [uniform(m, n, dtype), Math.min(m, n)];
  const blank = (order) =>
    columns(
      uniform(order, order, dtype).map(() => [NaN, NaN]),
      dtype,
    );
  const args = [...jobs, m, n, ...columns(A, dtype), new (arrayOf(dtype))(k + 1).fill(NaN), ...blank(m), ...blank(n)];
  const results = both(routine, dtype, args).map((it) => it.slice(jobs.length + 2));
  const [[mine, reference], label] = [results, `${routine} ${dtype} ${[jobs, m, n]}`];
  assertClose(mine[2], reference[2], dtype, label);
  for (const at of [0, 3, 5]) assert.equal(numbersIn(mine[at]), numbersIn(reference[at]), label);
  if (k === 0) return;
  const [left, right = left] = jobs === "O" ? (m < n ? "SO" : "OS") : jobs;
  const [U, V] = [
    (it) => entries(it.slice(left === "O" ? 0 : 3), m, left === "A" ? m : k, dtype),
    (it) => entries(it.slice(right === "O" ? 0 : 5), right === "A" ? n : k, n, dtype).H,
  ];
  if (left !== "N") assertSameVectors(...results.map(U), k, dtype, label);
  if (right !== "N") assertSameVectors(...results.map(V), k, dtype, label);
  if (left === "N" || right === "N") return;
  const images = A.times(V(mine));
  const values = Array.from({ length: k }, (_, j) => inner(U(mine), j, images, j)[0]);
  assertClose(values, mine[2].subarray(0, k), dtype, `${label}, phases`);
}

for (const backend of backends()) {
  describe(backend, needsOpenBlas(), () => {
    before(() => configure({ backend }));

    test("syev, syevd and sygv", () => {
      const drivers = [["syev"], ["syevd"], ["sygv", 1], ["sygv", 2], ["sygv", 3]];
      for (const dtype of DTYPES) {
        for (const [routine, ...head] of drivers) {
          for (const n of [0, 1, 9])
            for (const [jobz, uplo] of ["VL", "VU", "NL", "NU"]) checkHermitian(routine, dtype, n, head, jobz, uplo);
        }
        const B = dominantDiagonal(6, dtype).map((x, i, j) => (i === 3 && j === 3 ? -1 : x));
        const args = [
          1,
          "V",
          "U",
          6,
          ...columns(uniform(6, 6, dtype), dtype),
          ...columns(B, dtype),
          new (arrayOf(dtype))(6),
        ];
        const [mine] = both("sygv", dtype, args, 6 + 4);
        assert.deepEqual([mine[4], mine[8]], [args[4], args[8]]);
      }
    });

    test("gesvd and gesdd", () => {
      const pairs = [..."ASON"].flatMap((left) => [..."ASON"].map((right) => left + right)).filter((it) => it !== "OO");
      for (const dtype of DTYPES) {
        for (const [m, n] of [
          [0, 2],
          [5, 5],
          [11, 4],
          [5, 7],
        ]) {
          for (const jobs of pairs) checkSvd("gesvd", dtype, m, n, jobs);
          for (const job of "ASON") checkSvd("gesdd", dtype, m, n, job);
        }
      }
    });
  });
}

test("arrays that a job does not use may be null, and only one side goes over A", () => {
  const [a, s] = [Float64Array.of(0, 3, 4, 0), new Float64Array(2)];
  assert.equal(dgesvd("O", "O", 2, 2, a, 2, s, null, 1, null, 1), -2);
  assert.equal(dgesvd("N", "N", 2, 2, a, 2, s, null, 0, null, 1), -9);
  assert.equal(dgesvd("O", "N", 2, 2, a, 2, s, null, 1, null, 1), 0);
  assertClose([...s, ...a], [4, 3, 1, 0, 0, 1], "float64", "s and U");
});

test("NaN in A gives NaN and an info", () => {
  const [a, w] = [() => Float64Array.of(1, NaN, NaN, 1), new Float64Array(2)];
  const calls = [
    [() => dsyev("V", "L", 2, a(), 2, w), 2],
    [() => dsygv(1, "N", "L", 2, a(), 2, Float64Array.of(1, 0, 0, 1), 2, w), 2],
    [() => dgesvd("N", "N", 2, 2, a(), 2, w, null, 1, null, 1), 2],
    [() => dgesdd("N", 2, 2, a(), 2, w, null, 1, null, 1), -4],
  ];
  for (const [call, info] of calls) {
    w.fill(0);
    assert.deepEqual([call(), ...w], [info, NaN, NaN]);
  }
});
