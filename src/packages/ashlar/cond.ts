/** The condition number, computed and not estimated. */

import { scale } from "../../algorithms/blas/elementwise.js";
import { largest, normalizer, reduceRows } from "../../algorithms/blas/norms.js";
import { requireFinite } from "../../algorithms/solving/inspect.js";
import { normalizedValues } from "../../algorithms/svd/truncated.js";
import { byLu, invertScaled } from "../../algorithms/systems/linear-system.js";
import { NonFiniteError, SingularMatrixError } from "../../matrix/errors.js";
import { toComplex } from "../../matrix/scalar.js";
import { denseInverseJob } from "../../planning/jobs.js";
import { type Operand, run } from "../../planning/run.js";
import { type Input, operand, requireSquare } from "./arguments/operands.js";
import { finished, type Options } from "./arguments/options.js";
import { defaultPivoting } from "./arguments/pivoting.js";
import { kindAndOptions, normOf } from "./norm.js";
import { withTall } from "./svd.js";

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
  if (kind !== 2) return byInverse(X, kind, options);
  const s = withTall("cond", X, options, false, (flow, _, tall, plan) => normalizedValues(flow, tall, plan));
  return s[0] === 0 ? Infinity : s[0] / s[s.length - 1];
}

function byInverse(A: Operand, kind: Exclude<CondKind, 2>, options: Options | undefined): number {
  const { type, rows: n } = A;
  return run(`cond ${kind}`, [A], denseInverseJob(type, n), options, (flow) => {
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
  });
}
