/** Least squares. */

import { leastSquaresOf } from "../../algorithms/systems/least-squares.js";
import { planLeastSquares } from "../../planning/methods/qr.js";
import type { Options } from "../../planning/options.js";
import { run } from "../../planning/run.js";
import {
  type Common,
  type Input,
  type Like,
  operand,
  requireRightHandSide,
  shapedLike,
  vectorOperand,
} from "./arguments/operands.js";
import type { MethodOption } from "./qr.js";
import { checkQrMethod } from "./qr.js";
import { checkRankOptions } from "./rank.js";

export interface LstsqOptions extends Options, MethodOption {
  /**
   * Singular values under this share of A's largest count as zero. By default the share is max(m, n)·ε, and A counts as
   * having full rank if it passes that test with its columns scaled.
   */
  rcond?: number;
}

export interface LeastSquares<X> {
  x: X;
  rank: number;
  /** ‖b − A·x‖₂ for each right-hand side. */
  residualNorms: Float64Array;
}

/** Among all X that minimize ‖A·X − B‖, the one of least norm. A may have any shape and any rank. */
export function lstsq<A extends Input, B extends Input>(
  A: A,
  B: B,
  options?: LstsqOptions,
): LeastSquares<Like<B, Common<A, B>>> {
  checkRankOptions("lstsq", options, ["method"]);
  const system = operand(A);
  const rhs = vectorOperand(B);
  requireRightHandSide(system, rhs);
  checkQrMethod(options);
  const { plan, method } = planLeastSquares(system, rhs, options);
  const { X, rank, residualNorms } = run(plan, leastSquaresOf, system, rhs, method);
  return { x: shapedLike(X, B), rank, residualNorms };
}
