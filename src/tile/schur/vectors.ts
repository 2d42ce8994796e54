/** Eigenvectors of the matrix, from those of its Schur form. */

import type { Core } from "../../kernels/core.js";
import { type Complex, type ScalarType, ZERO } from "../../matrix/scalar.js";
import { copy, fill, readVector, writeVector } from "../elementwise.js";
import { product } from "../qr.js";
import { scratch, type View } from "../view.js";
import { Staged } from "./staged.js";
import { substituteBack, widthOfVector } from "./substitution.js";

/** Fills the complex V with the normalized columns of diag(scales)·Z·X, where X has T's last eigenvectors. */
export function writeEigenvectors(
  core: Core,
  T: View,
  Z: View,
  scales: View,
  values: readonly Complex[],
  V: View,
): void {
  const X = scratch(core, T.type, T.rows, V.cols);
  fill(core, ZERO, X);
  substituteBack(core, T, values, T.rows - V.cols, X);
  writeNormalized(core, product(core, Z, X), scales, values, V);
}

/**
 * Like `writeEigenvectors`, but by one step of inverse iteration, for values that are eigenvalues of a matrix near T.
 * Each starts from a pseudo-random vector of its own, so that equal values can get independent vectors.
 */
export function iterateInversely(
  core: Core,
  T: View,
  Z: View,
  scales: View,
  values: readonly Complex[],
  V: View,
  seed: number,
): void {
  const X = scratch(core, T.type, T.rows, V.cols);
  for (let j = 0; j < X.cols; j++) {
    const mark = core.scratch.mark();
    const start = Array.from({ length: X.rows }, (_, i) => Math.sin((i + 1) ** 2 * (seed + j + 1)));
    writeVector(core, start, X.columns(j, j + 1));
    core.scratch.release(mark);
  }
  substituteBack(core, T, values, T.rows, X);
  writeNormalized(core, product(core, Z, X), scales, values, V);
}

function writeNormalized(core: Core, vectors: View, scales: View, values: readonly Complex[], V: View): void {
  const weights = readVector(core, scales);
  const v = Staged.blank(core, V.type, V.rows, 1);
  for (let j = 0; j < V.cols; ) {
    const mark = core.scratch.mark();
    const width = widthOfVector(vectors.type, values[j]);
    const parts = Staged.copyOf(core, vectors.columns(j, j + width));
    for (let i = 0; i < V.rows; i++) {
      v.set(i, 0, weights[i] * parts.re(i, 0), weights[i] * (width === 2 ? parts.re(i, 1) : parts.im(i, 0)));
    }
    normalize(v.numbers, V.type);
    copy(core, v.view, V.columns(j, j + 1));
    if (width === 2) {
      // A subtraction, unlike a negation, leaves no −0.
      for (let i = 0; i < V.rows; i++) v.set(i, 0, v.re(i, 0), 0 - v.im(i, 0));
      copy(core, v.view, V.columns(j + 1, j + 2));
    }
    j += width;
    core.scratch.release(mark);
  }
}

/** Gives an interleaved vector the length 1, and makes its largest entry real and positive, as `type` will hold it. */
function normalize(v: Float64Array, type: ScalarType): void {
  let unit = 0;
  for (let at = 0; at < v.length; at++) unit = Math.max(unit, Math.abs(v[at]));
  let [sum, largest, peak] = [0, 0, 0];
  for (let at = 0; at < v.length; at += 2) {
    v[at] /= unit;
    v[at + 1] /= unit;
    const square = v[at] * v[at] + v[at + 1] * v[at + 1];
    sum += square;
    if (square <= largest) continue;
    largest = square;
    peak = at;
  }
  const divisor = Math.sqrt(largest * sum);
  const [cos, sin] = [v[peak] / divisor, v[peak + 1] / divisor];
  for (let at = 0; at < v.length; at += 2) {
    const re = v[at];
    v[at] = re * cos + v[at + 1] * sin + 0;
    v[at + 1] = v[at + 1] * cos - re * sin + 0;
  }
  v[peak + 1] = 0;
  if (type.precision === 4) for (let at = 0; at < v.length; at++) v[at] = Math.fround(v[at]);
  keepLargest(v, peak, type.epsilon);
}

/**
 * Keeps the real entry at `peak` the largest. If rounding has put another entry of the same modulus ahead, the real one
 * is raised by a last digit or two.
 */
function keepLargest(v: Float64Array, peak: number, epsilon: number): void {
  for (let at = 0; at < v.length; at += 2) {
    if (at === peak || Math.abs(v[at]) + Math.abs(v[at + 1]) < v[peak]) continue;
    const modulus = Math.hypot(v[at], v[at + 1]);
    if (modulus > v[peak] || (modulus === v[peak] && at < peak)) v[peak] = modulus * (1 + 2 * epsilon);
  }
}
