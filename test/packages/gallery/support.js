// One call of every kind in the gallery, for comparing what different places make of it.

import assert from "node:assert/strict";
import * as gallery from "../../../src/packages/gallery/index.js";

export const listOf = (n, entry) => Array.from({ length: n }, (_, k) => entry(k));

/** n eigenvalues in conjugate pairs whose halves stand far apart, with a real one in the middle if n is odd. */
export const conjugatePairs = (n) => listOf(n, (k) => ({ re: 1 + Math.min(k, n - 1 - k), im: k - (n - 1) / 2 }));

/** Functions of the options `dtype` and `on`, and of those that the place takes. */
export function samples(n) {
  const [seed, ramp, short] = [5, listOf(n, (k) => k / n), Math.ceil(n * 0.9) - 1];
  return {
    tall: (options) => gallery.withCondition(n, short, 1e3, { seed, spectrum: "random", ...options }),
    wide: (options) => gallery.withSingularValues(short, n, ramp.slice(0, short), { seed, ...options }),
    hermitian: (options) => gallery.withEigenvalues(ramp, { seed, ...options }),
    definite: (options) => gallery.positiveDefinite(n, { seed, ...options }),
    nonsymmetric: (options) => gallery.withEigenvalues(conjugatePairs(n), { seed, hermitian: false, ...options }),
    orthogonal: (options) => gallery.orthogonal(n, { seed, ...options }),
    formula: (options) => gallery.frank(n, options),
    empty: (options) => gallery.withCondition(n, 0, 2, { seed, ...options }),
  };
}

export function assertSameBits(actual, expected, message) {
  const formOf = (A) => [A.rows, A.cols, A.dtype];
  assert.deepEqual(formOf(actual), formOf(expected), message);
  const [a, b] = [actual, expected].map((A) => Buffer.from(A.toTypedArray().buffer));
  assert.ok(a.equals(b), message);
}
