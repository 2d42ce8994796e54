/**
 * The diagonal blocks of a Schur form. A real one has a block of order 2 for each conjugate pair, whose standard form
 * has equal entries on the diagonal and entries of opposite signs beside it.
 */

import { type Complex, toComplex } from "../../matrix/scalar.js";
import { floorOf } from "./limits.js";
import type { Staged } from "./staged.js";
import type { Window } from "./window.js";

/** The order of the block whose last row is `end` − 1. */
export function orderOfBlockBefore(T: Staged, end: number): number {
  return end > 1 && T.size(end - 1, end - 2) !== 0 ? 2 : 1;
}

/**
 * The eigenvalues of the standard blocks in the first `end` rows. Of a conjugate pair, the one with the positive
 * imaginary part comes first.
 */
export function eigenvaluesOf(T: Staged, end: number): Complex[] {
  const values: Complex[] = [];
  for (let k = 0; k < end; k++) {
    if (k + 1 === end || T.size(k + 1, k) === 0) values.push(T.get(k, k));
    else {
      const im = -signedRoot(0, T.re(k, k + 1), T.re(k + 1, k));
      values.push({ re: T.re(k, k), im }, { re: T.re(k, k), im: -im });
      k++;
    }
  }
  return values;
}

/** Gives the real block in the rows k and k + 1 its standard form, or splits it if its eigenvalues are real. */
export function standardize(window: Window, k: number): void {
  if (rootOfBlock(window, k) < 0) equalizeDiagonal(window, k);
  // Rounding may have made a close pair real.
  const root = rootOfBlock(window, k);
  if (root >= 0 && window.H.re(k + 1, k) !== 0) split(window, k, root);
}

/** Half the distance between the eigenvalues, negated if they are complex. Entries that could underflow are dropped. */
function rootOfBlock({ H, type }: Window, k: number): number {
  if (H.size(k, k + 1) < floorOf(type)) H.set(k, k + 1, 0);
  if (H.size(k + 1, k) < floorOf(type)) H.set(k + 1, k, 0);
  return signedRoot((H.re(k, k) - H.re(k + 1, k + 1)) / 2, H.re(k, k + 1), H.re(k + 1, k));
}

/** √|p² + b·c|, with the sign of the sum. */
function signedRoot(p: number, b: number, c: number): number {
  const size = Math.max(Math.abs(p), Math.sqrt(Math.abs(b)) * Math.sqrt(Math.abs(c)));
  if (b === 0 || c === 0) return size;
  const unit = 2 ** Math.floor(Math.log2(size));
  const sum = (p / unit) ** 2 + (b / unit) * (c / unit);
  return Math.sign(sum) * Math.sqrt(Math.abs(sum)) * unit;
}

/**
 * Rotates the block so that its diagonal entries are equal. A rotation by θ makes their difference (a − d)·cos 2θ + (b
 * + c)·sin 2θ.
 */
function equalizeDiagonal(window: Window, k: number): void {
  const { H } = window;
  const difference = H.re(k, k) - H.re(k + 1, k + 1);
  if (difference === 0) return;
  const mean = (H.re(k, k) + H.re(k + 1, k + 1)) / 2;
  const sum = H.re(k, k + 1) + H.re(k + 1, k);
  const direction = [Math.hypot(sum, difference) + Math.abs(sum), sum < 0 ? difference : -difference];
  window.reflect(direction.map(toComplex), k, k, k + 2);
  H.set(k, k, mean);
  H.set(k + 1, k + 1, mean);
}

/**
 * Makes a block with real eigenvalues triangular, by reflecting an eigenvector onto the first axis. The eigenvalues are
 * set from formulas that keep a small one's digits.
 */
function split(window: Window, k: number, root: number): void {
  const { H } = window;
  const [a, b, c, d] = [H.re(k, k), H.re(k, k + 1), H.re(k + 1, k), H.re(k + 1, k + 1)];
  const offset = (a - d) / 2 + (a < d ? -root : root);
  const correction = offset && (b / offset) * c;
  window.reflect([offset, c].map(toComplex), k, k, k + 2);
  H.set(k, k, a + correction);
  H.set(k + 1, k, 0);
  H.set(k + 1, k + 1, d - correction);
}
