/**
 * The tasks at the leaves of divide and conquer. Each takes a diagonal and the entries beside it, and writes the values
 * to y.
 */

import type { Core } from "../../kernels/core.js";
import { ConvergenceError } from "../../matrix/errors.js";
import { ONE, ZERO } from "../../matrix/scalar.js";
import { copy, fill, writeVector } from "../elementwise.js";
import type { View } from "../view.js";
import { bidiagonalSvd } from "./bidiagonal-qr.js";
import { tridiagonalEigen } from "./tridiagonal-qr.js";

export function solveTridiagonalLeaf(
  core: Core,
  diagonal: readonly number[],
  beside: readonly number[],
  y: View,
  Z: View,
): void {
  solveLeaf(core, y, () => {
    const { values, vectors } = tridiagonalEigen(core, new Float64Array(diagonal), new Float64Array(beside));
    copy(core, vectors, Z);
    return values;
  });
}

/**
 * Solves a bidiagonal leaf. If it has one column more than rows, U gets the last unit vector as well, with a value of
 * 0.
 */
export function solveBidiagonalLeaf(
  core: Core,
  diagonal: readonly number[],
  beside: readonly number[],
  y: View,
  U: View,
  W: View,
): void {
  solveLeaf(core, y, () => {
    const { values, left, right } = bidiagonalSvd(core, new Float64Array(diagonal), new Float64Array(beside));
    fill(core, ZERO, U);
    fill(core, ONE, U.diagonal);
    copy(core, left, U.slice(0, left.rows, 0, left.cols));
    copy(core, right, W);
    return values;
  });
}

/** Runs `solve` and writes its values to y, or NaN if it does not converge. */
function solveLeaf(core: Core, y: View, solve: () => Float64Array): void {
  const mark = core.scratch.mark();
  const values = new Float64Array(y.rows);
  try {
    values.set(solve());
  } catch (thrown) {
    if (!(thrown instanceof ConvergenceError)) throw thrown;
    values.fill(NaN);
  }
  writeVector(core, values, y);
  core.scratch.release(mark);
}
