/** Least squares. */

import { inType } from "../../algorithms/blas/elementwise.js";
import { leastSquares, residualNorms } from "../../algorithms/systems/least-squares.js";
import { orderForSolving } from "../../algorithms/systems/linear-system.js";
import { Matrix } from "../../matrix/matrix.js";
import { promote } from "../../matrix/scalar.js";
import { qrJob, thenDecomposing } from "../../planning/jobs.js";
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
import type { Options } from "./arguments/options.js";
import { isAt, reductionOf } from "./arguments/reduction.js";
import { type MethodOption, methodOf } from "./qr.js";
import { checkRankOptions } from "./rank.js";

export interface LstsqOptions extends Options, MethodOption {
  /**
   * What lies under this share of A's largest singular value counts as zero. By default that is max(m, n)·ε, and A has
   * full rank if it passes with its columns scaled.
   */
  rcond?: number;
}

export interface LeastSquares<X> {
  x: X;
  rank: number;
  /** ‖b − A·x‖₂ for each right-hand side. */
  residualNorms: Float64Array;
}

/** Of all X with the least ‖A·X − B‖, the shortest. A may have any shape and any rank. */
export function lstsq<A extends Input, B extends Input>(
  A: A,
  B: B,
  options?: LstsqOptions,
): LeastSquares<Like<B, Common<A, B>>> {
  const rcond = checkRankOptions("lstsq", options, ["method"]);
  const system = operand(A);
  const rhs = vectorOperand(B);
  requireRightHandSide(system, rhs);
  const type = promote(system.type, rhs.type);
  const tall = system.rows < system.cols ? system.T : system;
  const method = methodOf(options, tall);
  const factoring = thenDecomposing(qrJob(type, tall.rows, tall.cols, method), tall.cols);
  const job = { ...factoring, products: factoring.products + 3 * tall.rows * tall.cols * rhs.cols };
  const reduction = reductionOf("lstsq", undefined, [tall, rhs], "bidiagonal", true);
  const plan = { method, rcond, reduction, isDistributed: isAt("mpi", [tall, rhs]) };
  return run("lstsq", [tall, rhs], job, options, (flow, keep) => {
    const [left, right] = [system, rhs].map((given) => inType(flow, flow.input(given), type));
    const X = flow[rhs instanceof Matrix ? "result" : "output"](type, system.cols, rhs.cols, orderForSolving(rhs.cols));
    const rank = leastSquares(flow, left, right, X, plan);
    const norms = residualNorms(flow, left, right, X);
    return { x: shapedLike(keep(X), B), rank, residualNorms: norms };
  });
}
