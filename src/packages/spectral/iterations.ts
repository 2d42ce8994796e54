/** When an eigenvalue iteration stops. */

import { checkInteger } from "../../matrix/arguments.js";
import type { ScalarType } from "../../matrix/scalar.js";
import type { Options } from "../../planning/options.js";
import { checkPositive } from "./options.js";

export interface IterationOptions extends Options {
  /** The relative residual at which to stop. By default ε^¾, which is 2·10⁻¹² in double precision. */
  tolerance?: number;
  /** The most iterations; 10,000 by default. */
  maxIterations?: number;
}

/** @internal */
export const ITERATION_KEYS = ["tolerance", "maxIterations"];

/** @internal */
export function limitsOf(
  options: IterationOptions | undefined,
  type: ScalarType,
): { tolerance: number; limit: number } {
  return {
    tolerance: checkPositive("tolerance", options?.tolerance ?? type.epsilon ** 0.75),
    limit: checkInteger("maxIterations", options?.maxIterations ?? 10_000, 1),
  };
}
