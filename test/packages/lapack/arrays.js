// Column-major arrays with NaN around their entries, and matrices to put in them.

import assert from "node:assert/strict";
import { info } from "../../support/library.js";
import { uniform } from "../../support/matrices.js";
import { Dense, epsilon, isComplex, isSingle } from "../../support/reference.js";

export const LETTERS = { float32: "s", float64: "d", complex64: "c", complex128: "z" };

/** Native kernels work on the caller's arrays, and WebAssembly on copies. */
export const backends = () => [...new Set([info().backends[0], "wasm"])];

export const arrayOf = (dtype) => (isSingle(dtype) ? Float32Array : Float64Array);

const MARGIN = 3;

/** The arguments `a, lda` for A. All else in the array and its buffer is NaN. */
export function columns(A, dtype) {
  const [parts, stride] = [isComplex(dtype) ? 2 : 1, A.rows + MARGIN];
  const array = new (arrayOf(dtype))(stride * (A.cols + 1) * parts + MARGIN).fill(NaN).subarray(MARGIN);
  for (let j = 0; j < A.cols; j++) {
    for (let i = 0; i < A.rows; i++) array.set(A.at(i, j).slice(0, parts), (i + j * stride) * parts);
  }
  return [array, stride];
}

export function entries([array, stride], rows, cols, dtype) {
  const at = (i, j) => i + j * stride;
  return Dense.of(rows, cols, (i, j) =>
    isComplex(dtype) ? [array[2 * at(i, j)], array[2 * at(i, j) + 1]] : array[at(i, j)],
  );
}

/** Well conditioned, and its pivots are so clear that no rounding can change them. */
export function shuffled(m, n, dtype) {
  const keys = uniform(m, 1, "float64", 5).re;
  const order = Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
  const noise = uniform(m, n, dtype, 6).scaled(0.5 / Math.sqrt(Math.max(m, n)));
  return noise.map(([re, im], i, j) => (order[i] === j ? [re + 2, im - 1] : [re, im])).rounded(dtype);
}

/** Both of its triangles stand for a positive definite matrix. */
export const dominantDiagonal = (n, dtype) =>
  uniform(n, n, dtype, 7).map(([re, im], i, j) => (i === j ? 4 + re : [re / Math.sqrt(n), im / Math.sqrt(n)]));

/** Equal within rounding, relative to the largest entry, with NaN in the same places. */
export function assertClose(actual, expected, dtype, label) {
  const size = expected.reduce((most, x) => Math.max(most, Math.abs(x) || 0), 0);
  const tolerance = expected instanceof Int32Array ? 0 : 200 * epsilon(dtype) * size;
  const at = expected.findIndex((x, i) => !(Object.is(x, actual[i]) || Math.abs(x - actual[i]) <= tolerance));
  assert.ok(at < 0, `${label}: element ${at} is ${actual[at]}, not ${expected[at]}`);
}
