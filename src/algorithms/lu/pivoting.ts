/** The checks that follow from a choice of pivoting. */

import { SingularMatrixError } from "../../matrix/errors.js";
import type { Matrix } from "../../matrix/matrix.js";
import { modulus } from "../../matrix/scalar.js";
import { upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { maxNorm } from "../blas/norms.js";
import { passesTrial, type System } from "../solving/refine.js";
import { factorTransformed, transformedFactors } from "./butterfly.js";
import type { Pivoting } from "./panels.js";
import { noPivoting } from "./panels.js";

/** Growth of U beyond this many times n·‖A‖₁ would cost the solution its accuracy. Random matrices stay below 1. */
export const GROWTH_LIMIT = 4;

/** Writes to F the factors of the transformed matrix, without pivoting, and says whether they can be relied on. */
export function tryButterfly(flow: TaskFlow, system: System, F: Tiles, pivots: Tiles): boolean {
  factorTransformed(flow, system.A, F, pivots, noPivoting);
  // A pivot that only rounding keeps from zero can pass the trial, and yet spoil the determinant and other solves.
  const tolerated = Math.max(GROWTH_LIMIT * F.height, Math.cbrt(1 / F.type.epsilon));
  if (!(maxNorm(flow, F.as(upper)) <= tolerated * system.norm)) return false;
  return passesTrial(flow, system, transformedFactors(flow, F, pivots));
}

/** Without pivoting, a zero pivot with rows under it means that there are no factors, whether or not A is singular. */
export function requireNoBreakdown({ panels }: Pivoting, diagonal: Matrix, rows: number): void {
  for (let i = 0; !panels.exchangesRows && i < Math.min(diagonal.rows, rows - 1); i++) {
    if (modulus(diagonal.read(i, 0)) !== 0) continue;
    throw new SingularMatrixError(`Without pivoting, the pivot in column ${i} is zero. Use pivoting: "partial".`);
  }
}
