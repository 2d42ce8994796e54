// What the tests of distributed and disk matrices share.

import assert from "node:assert/strict";
import { dictionaryOf, npyFile } from "../packages/io/support.js";
import { ldl, lq, lstsq, Matrix, ql, qr, rq } from "./library.js";
import { Dense } from "./reference.js";
import { assertEqualEntries, assertSolution } from "./residuals.js";

export const entriesOf = (A) => Dense.from(A instanceof Matrix ? A : A.gather());

export function assertSame(actual, expected) {
  assert.equal(actual.dtype, expected.dtype);
  assertEqualEntries(entriesOf(actual), entriesOf(expected));
}

/** Factors in memory solve for a B that `place` has put elsewhere, and the reverse. X is of B's kind. */
export function checkSolvesAcrossStorage(place) {
  const [A, B] = [Matrix.generate(14, 14, definiteEntry(14)), Matrix.random(14, 5, { seed: 1 })];
  const solvers = [ldl, qr, lq, ql, rq].map((factor) => (A, B) => factor(A).solve(B));
  for (const solver of [...solvers, (A, B) => lstsq(A, B).x]) {
    for (const [left, right] of [
      [A, place(B)],
      [place(A), B],
    ]) {
      const X = solver(left, right);
      assert.equal(X.constructor, right.constructor);
      assertSolution(entriesOf(A), entriesOf(X), entriesOf(B), "float64");
    }
  }
}

/** Each applies to a square matrix of any kind. */
export const VIEWS = [
  (A) => A,
  (A) => A.T,
  (A) => A.H,
  (A) => A.H.T,
  (A) => A.triangular("lower"),
  (A) => A.triangular("upper", { unit: true }),
  (A) => A.H.triangular("lower", { unit: true }),
  (A) => A.hermitian("lower"),
  (A) => A.hermitian("upper").T,
  (A) => A.T.symmetric("upper"),
  (A) => A.symmetric("lower").H,
];

const ELEMENTS = {
  "<f8": ["float64", 8, "writeDoubleLE"],
  ">f8": ["float64", 8, "writeDoubleBE"],
  "<f4": ["float32", 4, "writeFloatLE"],
  "<c16": ["complex128", 8, "writeDoubleLE"],
  ">c8": ["complex64", 4, "writeFloatBE"],
  "<i4": ["float64", 4, "writeInt32LE"],
  ">i4": ["float64", 4, "writeInt32BE"],
};

/** .npy files of a rows × cols matrix in both orders and byte orders, each with the matrix that it holds. */
export function npySamples(rows, cols) {
  return Object.entries(ELEMENTS).flatMap(([descr, [dtype, size, write]]) =>
    ["False", "True"].map((isFortran) => {
      const entry = (i, j) => (descr[1] === "c" ? { re: 100 * i - j, im: i + j } : 100 * i - j);
      const matrix = Matrix.generate(rows, cols, entry, { dtype });
      const numbers = matrix.toTypedArray({ order: isFortran === "True" ? "column" : "row" });
      const data = Buffer.alloc(numbers.length * size);
      for (const [at, x] of numbers.entries()) data[write](x, at * size);
      return { matrix, bytes: npyFile(dictionaryOf(descr, `(${rows}, ${cols})`, isFortran), [...data]) };
    }),
  );
}

/** Symmetric and positive definite, for any order up to `n`. */
export const definiteEntry = (n) => (i, j) => (i === j ? n : Math.sin(i * j + i + j));
