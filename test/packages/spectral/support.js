// The spectral methods' definitions in plain loops, on nested rows.

import assert from "node:assert/strict";
import { eigh, Matrix } from "../../support/library.js";

export const random = (m, n, seed = 1) => Matrix.random(m, n, { seed }).toArray();
export const sum = (list) => list.reduce((a, b) => a + b, 0);
export const dot = (x, y) => sum(x.map((a, i) => a * y[i]));
export const transposed = (A) => A[0].map((_, j) => A.map((row) => row[j]));
export const gram = (X, Y, kernel) => X.map((x) => Y.map((y) => kernel(x, y)));
export const rbf = (sigma) => (x, y) => Math.exp(-sum(x.map((a, i) => ((a - y[i]) / sigma) ** 2)) / 2);

/** All eigenpairs, the largest first. */
export function pairsOf(K) {
  const { values, vectors } = eigh(K);
  return Array.from(values, (value, j) => ({ value, vector: Array.from(vectors.column(j).toTypedArray()) })).reverse();
}

export const scoresOf = (pairs) =>
  transposed(pairs.map(({ value, vector }) => vector.map((x) => x * Math.sqrt(value))));

export function assertClose(actual, expected, tolerance, what = "") {
  const [got, wanted] = [actual, expected].map((x) => (x instanceof Matrix ? x.toArray() : Array.from(x)).flat());
  assert.equal(got.length, wanted.length, what);
  const error = got.reduce((worst, x, i) => Math.max(worst, Math.abs(x - wanted[i])), 0);
  assert.ok(error <= tolerance, `${what}: off by ${error}`);
}
