/** Functions of each entry of a real tile, which turn inner products into kernel matrices. */

import type { Core } from "../../kernels/core.js";
import { expKernel, type FunctionKernel, powerKernel } from "../../kernels/library/functions.js";
import { check, type View } from "../../tile/view.js";
import { entries, family } from "../operation.js";
import { real, write } from "../parameters.js";

function apply(core: Core, kernel: FunctionKernel, tile: View, degree: number): void {
  const Y = tile.isColumnMajor ? tile : tile.T;
  check(Y.isPlain && Y.hasContiguousColumns && !Y.type.isComplex);
  core.run(kernel, Y.type, Y.rows, Y.cols, Y.address, Y.colStride, degree);
}

export const functions = family("functions", {
  /** Y = exp(Y), for entries that are not positive. */
  decay: {
    parameters: { Y: write },
    products: ({ Y }) => entries(Y),
    run: (core, { Y }) => apply(core, expKernel, Y, 0),
  },
  /** Raises each entry of Y to a whole power. */
  power: {
    parameters: { degree: real, Y: write },
    products: ({ Y }) => entries(Y),
    run: (core, { degree, Y }) => apply(core, powerKernel, Y, degree),
  },
});
