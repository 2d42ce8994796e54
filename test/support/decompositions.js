// LAPACK's ratios for eigh and svd of matrices that are too large for plain loops, by the library's own products.

import assert from "node:assert/strict";
import { SPECTRAL_THRESHOLD } from "../../src/tools/tester/ratios.js";
import { add, BandMatrix, eigh, Matrix, matmul, norm, subtract, svd } from "./library.js";
import { epsilon } from "./reference.js";

export function randomHermitian(n, dtype) {
  const X = Matrix.random(n, n, { seed: n, dtype });
  return add(X, X.H);
}

/** The symmetric tridiagonal matrix, or the upper bidiagonal one. */
export function denseOf({ d, e }, isBidiagonal) {
  const A = Matrix.diagonal(d);
  for (const [k, x] of e.entries()) {
    A.set(k, k + 1, x);
    if (!isBidiagonal) A.set(k + 1, k, x);
  }
  return A;
}

const inMemory = (X) => (X instanceof Matrix ? X : X.gather());

function assertRatio(what, E, A, size) {
  const error = norm(E, 1);
  const ratio = error && error / size / Math.max(A.rows, A.cols) / epsilon(A.dtype);
  assert.ok(ratio < SPECTRAL_THRESHOLD, `${what}: the ratio is ${ratio}`);
}

function assertOrthonormal(what, Q, A) {
  assertRatio(`${what}, orthogonality`, subtract(matmul(Q.H, Q), Matrix.identity(Q.cols)), A, 1);
}

/** A·X = Y·diag(values). */
function assertMaps(what, A, X, Y, values) {
  const images = matmul(Y, BandMatrix.fromDiagonals([values], [0]));
  assertRatio(`${what}, residual`, subtract(matmul(A, X), images), A, norm(A, 1));
}

/** Returns what `eigh` does. */
export function checkEigh(A, options, what = "eigh") {
  const result = eigh(A, options);
  assertEigenvectors(inMemory(A), result, what);
  return result;
}

export function assertEigenvectors(A, { values, vectors }, what) {
  const Z = inMemory(vectors);
  assertMaps(what, A, Z, Z, values);
  assertOrthonormal(what, Z, A);
}

/** Returns what `svd` does, which must be thin. */
export function checkSvd(operand, options, what = "svd") {
  const result = svd(operand, options);
  const [A, U, V] = [operand, result.U, result.Vh.H].map(inMemory);
  if (A.rows >= A.cols) assertMaps(what, A, V, U, result.s);
  else assertMaps(what, A.H, U, V, result.s);
  for (const Q of [U, V]) assertOrthonormal(what, Q, A);
  return result;
}
