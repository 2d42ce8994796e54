/** The inverse of a square matrix, and an estimate of its size. */

import { defaultPivoting } from "../../algorithms/lu/panels.js";
import { estimateRcond, invert } from "../../algorithms/systems/drivers.js";
import { tinyInverse } from "../../algorithms/tiny.js";
import { thenSolving } from "../../planning/jobs.js";
import { chooseFactorization } from "../../planning/methods/systems.js";
import type { OverwriteOptions } from "../../planning/options.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import { type AssumeOption, assumptionOf } from "./arguments/assumption.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import { isInfinityNorm, type RcondOptions } from "./factorization.js";

const INV_KEYS = ["assume", "overwrite"];

/**
 * A⁻¹, computed in the place of A's factors. Like `solve`, it equilibrates, and throws a `SingularMatrixError` if no
 * digit would be correct. To apply the inverse, `solve` is faster and more accurate.
 */
export function inv<A extends Input>(A: A, options?: OverwriteOptions & AssumeOption): MatrixOf<A, TypeOf<A>> {
  type Result = MatrixOf<A, TypeOf<A>>;
  checkOptions("inv", options, INV_KEYS);
  const assume = assumptionOf(options, defaultPivoting);
  const X = operand(A);
  requireSquare("inv", X, " Use pinv, or for least squares lstsq.");
  const tiny = (assume ?? "general") === "general" && allowsShortcut(options) ? tinyInverse(X) : undefined;
  if (tiny) return finished(options, tiny) as Result;
  const { method, job } = chooseFactorization(X, assume, defaultPivoting);
  const plan = planCall("inv", [X], thenSolving(job, X, X.type, (2 * X.rows) / 3), options);
  return run(plan, invert, X, { method, mayOverwrite: options?.overwrite }) as Result;
}

/**
 * An estimate of 1 / (‖A‖·‖A⁻¹‖), from the factorization that `solve` would use: near 1 if A is well conditioned, and 0
 * if it is singular. A triangular view needs no factorization, so its estimate takes order n² steps.
 */
export function rcond(A: Input, options?: RcondOptions & AssumeOption): number {
  checkOptions("rcond", options, ["norm", "assume"]);
  const assume = assumptionOf(options, defaultPivoting);
  const isByRows = isInfinityNorm(options);
  const X = operand(A);
  requireSquare("rcond", X);
  const { method, job } = chooseFactorization(X, assume, defaultPivoting);
  return run(planCall("rcond", [X], thenSolving(job, X, X.type, 0), options), estimateRcond, X, method, isByRows);
}
