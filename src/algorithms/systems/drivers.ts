/** The drivers of `solve`, `inv`, `rcond` and `cond`, which use the method that the plan has chosen. */

import { isBounded } from "../../matrix/band.js";
import { NonFiniteError, SingularMatrixError } from "../../matrix/errors.js";
import { promote, toComplex } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import { scale } from "../blas/elementwise.js";
import type { EntrywiseNorm } from "../blas/norms.js";
import { infinityNorm, largest, normalizer, normOf, reduceRows } from "../blas/norms.js";
import { defaultPivoting } from "../lu/panels.js";
import { adjointOf, estimateReciprocalCondition } from "../solving/condition.js";
import { requireFinite } from "../solving/inspect.js";
import { reusable } from "../solving/kept.js";
import type { Method } from "./linear-system.js";
import { byLu, invertScaled, loadRightHandSides, solveScaled, unscaled } from "./linear-system.js";
import { solveMixed } from "./mixed.js";
import type { Refinement } from "./refinement.js";

export interface SystemPlan {
  readonly method: Method;
  /** Factor in single precision first, and refine the solution in this way. */
  readonly refinement?: "plain" | "gmres";
  readonly mayOverwrite?: boolean;
}

/** X = A⁻¹·B, and how the refinement went if there was one. */
export function solveSystem(
  flow: TaskFlow,
  A: Operand,
  B: Operand,
  plan: SystemPlan,
): { X: Operand; outcome?: Refinement } {
  const { method, refinement, mayOverwrite } = plan;
  const type = promote(A.type, B.type);
  const input = flow.input(A);
  // B is copied before A is touched, since the two may share memory.
  const X = loadRightHandSides(flow, B, type);
  const outcome = refinement && solveMixed(flow, method, input, X, refinement === "gmres");
  if (!outcome || outcome.fellBack) {
    const W =
      reusable(A, input, type, mayOverwrite) ??
      flow.temporary(type, A.rows, A.cols, method.order, method.bandFor(flow, input));
    solveScaled(flow, method.factor(flow, input, W), X);
  }
  return { X: flow.keep(X), outcome };
}

export function invert(flow: TaskFlow, A: Operand, { method, mayOverwrite }: SystemPlan): Operand {
  const { type, rows: n } = A;
  const input = flow.input(A);
  const band = method.bandFor(flow, input);
  const W = isBounded(band)
    ? flow.temporary(type, n, n, method.order, band)
    : (reusable(A, input, type, mayOverwrite) ?? flow.output(type, n, n, method.order));
  return flow.keep(invertScaled(flow, method.factor(flow, input, W)));
}

/** An estimate of 1 / (‖A‖·‖A⁻¹‖) in the 1-norm, or in the ∞-norm if it `isByRows`. */
export function estimateRcond(flow: TaskFlow, A: Operand, method: Method, isByRows: boolean): number {
  const input = flow.input(A);
  const W = flow.temporary(A.type, A.rows, A.cols, method.order, method.bandFor(flow, input));
  try {
    const solver = unscaled(flow, method.factor(flow, input, W));
    const norm = infinityNorm(flow, isByRows ? input : input.T);
    return estimateReciprocalCondition(flow, isByRows ? adjointOf(solver) : solver, norm);
  } catch (thrown) {
    if (thrown instanceof SingularMatrixError) return 0;
    throw thrown;
  }
}

/** ‖A‖·‖A⁻¹‖, or Infinity if A is singular. */
export function conditionByInverse(flow: TaskFlow, A: Operand, kind: EntrywiseNorm): number {
  const { type, rows: n } = A;
  const input = flow.input(A);
  const maxima = reduceRows(flow, "max", input);
  requireFinite(flow, input, "A", maxima);
  const method = byLu(defaultPivoting);
  const [M, W] = [0, 1].map(() => flow.temporary(type, n, n, method.order));
  // At this scale, the inverse overflows only if the condition number does.
  scale(flow, toComplex(normalizer(largest(maxima), type)), input, M);
  try {
    return normOf(flow, M, kind) * normOf(flow, invertScaled(flow, method.factor(flow, M, W)), kind);
  } catch (thrown) {
    if (thrown instanceof SingularMatrixError || thrown instanceof NonFiniteError) return Infinity;
    throw thrown;
  }
}
