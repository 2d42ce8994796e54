/** Solving with a triangle or a triangular band, one column at a time. */

import type { Core } from "../kernels/core.js";
import { substitutionKernels } from "../kernels/library/substitute.js";
import { float64 } from "../matrix/scalar.js";
import { contiguous, copy } from "./elementwise.js";
import { check, type View } from "./view.js";

/**
 * B = T⁻¹·B. With `pivots`, T is the unit lower factor of `gbtrf` or its transpose, and its row exchanges are applied
 * between the steps.
 */
export function substitute(core: Core, T: View, B: View, pivots?: View): void {
  check(T.structure.isTriangular && T.rows === B.rows && T.cols === B.rows && T.type === B.type);
  // A matrix whose two strides are equal can be read either way, but row exchanges fit only one, so with pivots the
  // triangle decides.
  const isTransposed = pivots ? !T.structure.isLower : !T.isColumnMajor;
  const { type, rows, address, colStride, conjugated, structure, stored, hasContiguousColumns } = isTransposed
    ? T.T
    : T;
  const kernel = substitutionKernels[structure.uplo][isTransposed ? "transposed" : "plain"];
  const width = Math.min(structure.isLower ? stored.below : stored.above, rows);
  check(hasContiguousColumns && (!pivots || (pivots.rows === rows && contiguous(core, pivots, float64) === pivots)));
  for (let j = 0; j < B.cols; j++) {
    const mark = core.scratch.mark();
    const column = B.columns(j, j + 1);
    const x = contiguous(core, column, type);
    // biome-ignore format: the operands, and how to read them
    core.run(
      kernel, type, rows, address, colStride, width, x.address,
      Number(conjugated), Number(structure.kind === "unit-triangular"), pivots ? 1 : 0, pivots?.address ?? 0,
    );
    if (x !== column) copy(core, x, column);
    core.scratch.release(mark);
  }
}
