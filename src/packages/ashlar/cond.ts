/** The condition number, computed and not estimated. */

import { normalizedValuesOf } from "../../algorithms/svd/drivers.js";
import { conditionByInverse } from "../../algorithms/systems/drivers.js";
import { denseInverseJob } from "../../planning/jobs.js";
import { planSvd } from "../../planning/methods/reduction.js";
import type { Options } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import { type Input, operand, requireSquare } from "./arguments/operands.js";
import { kindAndOptions } from "./norm.js";

const KINDS = [2, 1, "inf", "fro"] as const;
export type CondKind = (typeof KINDS)[number];

/**
 * ‖A‖·‖A⁻¹‖, or Infinity if A is singular. The default is the 2-norm, in which A may have any shape: the ratio of its
 * extreme singular values. `rcond` estimates the reciprocal in less time.
 */
export function cond(A: Input, options?: Options): number;
export function cond(A: Input, p: CondKind | undefined, options?: Options): number;
export function cond(A: Input, second?: CondKind | Options, third?: Options): number {
  const [kind, options] = kindAndOptions("cond", KINDS, second, third);
  const X = operand(A);
  if (kind !== 2) requireSquare(`cond in the ${kind}-norm`, X, " The 2-norm takes any shape.");
  if (X.rows * X.cols === 0) return finished(options, 1);
  if (kind !== 2) {
    return run(planCall(`cond ${kind}`, [X], denseInverseJob(X.type, X.rows), options), conditionByInverse, X, kind);
  }
  const { plan, method } = planSvd("cond", X, false, options);
  const s = run(plan, normalizedValuesOf, X, method);
  return s[0] === 0 ? Infinity : s[0] / s[s.length - 1];
}
