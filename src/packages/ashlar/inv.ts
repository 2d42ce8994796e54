/** The inverse of a square matrix, and an estimate of its size. */

import { infinityNorm } from "../../algorithms/blas/norms.js";
import { adjointOf, estimateReciprocalCondition } from "../../algorithms/solving/condition.js";
import { invertScaled, unscaled } from "../../algorithms/systems/linear-system.js";
import { tinyInverse } from "../../algorithms/tiny.js";
import { isBounded } from "../../matrix/band.js";
import { SingularMatrixError } from "../../matrix/errors.js";
import { thenSolving } from "../../planning/jobs.js";
import { reusable, run } from "../../planning/run.js";
import { type AssumeOption, assumptionOf, methodFor } from "./arguments/assumption.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { allowsShortcut, checkOptions, finished, type OverwriteOptions } from "./arguments/options.js";
import { defaultPivoting } from "./arguments/pivoting.js";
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
  const { type, rows: n } = X;
  const { method, job } = methodFor(X, assume, defaultPivoting);
  return run("inv", [X], thenSolving(job, X, type, (2 * n) / 3), options, (flow, keep) => {
    const input = flow.input(X);
    const band = method.bandFor(flow, input);
    const W = isBounded(band)
      ? flow.temporary(type, n, n, method.order, band)
      : (reusable(X, input, type, options) ?? flow.output(type, n, n, method.order));
    return keep(invertScaled(flow, method.factor(flow, input, W))) as Result;
  });
}

/**
 * An estimate of 1 / (‖A‖·‖A⁻¹‖), from the factorization that `solve` would use: near 1 if A is well conditioned, and 0
 * if it is singular. A triangular view needs none, so its estimate takes order n² steps.
 */
export function rcond(A: Input, options?: RcondOptions & AssumeOption): number {
  checkOptions("rcond", options, ["norm", "assume"]);
  const assume = assumptionOf(options, defaultPivoting);
  const isByRows = isInfinityNorm(options);
  const X = operand(A);
  requireSquare("rcond", X);
  const { method, job } = methodFor(X, assume, defaultPivoting);
  return run("rcond", [X], thenSolving(job, X, X.type, 0), options, (flow) => {
    const input = flow.input(X);
    const W = flow.temporary(X.type, X.rows, X.cols, method.order, method.bandFor(flow, input));
    try {
      const solver = unscaled(flow, method.factor(flow, input, W));
      const norm = infinityNorm(flow, isByRows ? input : input.T);
      return estimateReciprocalCondition(flow, isByRows ? adjointOf(solver) : solver, norm);
    } catch (thrown) {
      if (thrown instanceof SingularMatrixError) return 0;
      throw thrown;
    }
  });
}
