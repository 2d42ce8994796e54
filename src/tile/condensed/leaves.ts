/** The tasks at the leaves of divide and conquer. Their scalars are the diagonal and then the entries beside it. */

import type { Core } from "../../kernels/core.js";
import { ConvergenceError } from "../../matrix/errors.js";
import { ONE, ZERO } from "../../matrix/scalar.js";
import { copy, fill, writeVector } from "../elementwise.js";
import type { View } from "../view.js";
import { bidiagonalSvd } from "./bidiagonal-qr.js";
import { tridiagonalEigen } from "./tridiagonal-qr.js";

export function solveTridiagonalLeaf(core: Core, scalars: readonly number[], y: View, Z: View): void {
  solveLeaf(core, scalars, y, (d, e) => {
    const { values, vectors } = tridiagonalEigen(core, d, e);
    copy(core, vectors, Z);
    return values;
  });
}

/** If B has a column more than rows, U gets the last unit vector as well, with a value of 0. */
export function solveBidiagonalLeaf(core: Core, scalars: readonly number[], y: View, U: View, W: View): void {
  solveLeaf(core, scalars, y, (d, e) => {
    const { values, left, right } = bidiagonalSvd(core, d, e);
    fill(core, ZERO, U);
    fill(core, ONE, U.diagonal);
    copy(core, left, U.slice(0, left.rows, 0, left.cols));
    copy(core, right, W);
    return values;
  });
}

/** NaN in y marks a failure. */
function solveLeaf(
  core: Core,
  scalars: readonly number[],
  y: View,
  solve: (d: Float64Array, e: Float64Array) => Float64Array,
): void {
  const mark = core.scratch.mark();
  const [entries, values] = [new Float64Array(scalars), new Float64Array(y.rows)];
  const rows = entries.length - (y.rows - 1);
  try {
    values.set(solve(entries.subarray(0, rows), entries.subarray(rows)));
  } catch (thrown) {
    if (!(thrown instanceof ConvergenceError)) throw thrown;
    values.fill(NaN);
  }
  writeVector(core, values, y);
  core.scratch.release(mark);
}
