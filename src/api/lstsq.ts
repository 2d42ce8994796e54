/** Least squares. */

import { inType } from "../algorithms/elementwise.js";
import { leastSquares, residualNorms } from "../algorithms/least-squares.js";
import { orderForSolving } from "../algorithms/linear-system.js";
import { describe } from "../matrix/arguments.js";
import { ArgumentError } from "../matrix/errors.js";
import { Matrix } from "../matrix/matrix.js";
import { promote } from "../matrix/scalar.js";
import { qrJob } from "./jobs.js";
import {
  type Common,
  type Input,
  type Like,
  operand,
  requireRightHandSide,
  shapedLike,
  vectorOperand,
} from "./operands.js";
import { checkOptions, type Options } from "./options.js";
import { type MethodOption, methodOf } from "./qr.js";
import { run } from "./run.js";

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

/** Of all X with the least ‖A·X − B‖, the shortest. A may have any shape, and in memory any rank. */
export function lstsq<A extends Input, B extends Input>(
  A: A,
  B: B,
  options?: LstsqOptions,
): LeastSquares<Like<B, Common<A, B>>> {
  checkOptions("lstsq", options, ["method", "rcond"]);
  const system = operand(A);
  const rhs = vectorOperand(B);
  requireRightHandSide(system, rhs);
  const rcond = options?.rcond;
  if (rcond !== undefined && !(typeof rcond === "number" && rcond >= 0 && rcond < 1)) {
    throw new ArgumentError(`rcond must be a number of at least 0 and below 1, but is ${describe(rcond)}.`);
  }
  const type = promote(system.type, rhs.type);
  const tall = system.rows < system.cols ? system.T : system;
  const method = methodOf(options, tall);
  const factoring = qrJob(type, tall.rows, tall.cols, method);
  const job = { ...factoring, products: factoring.products + 3 * tall.rows * tall.cols * rhs.cols };
  const isInMemory = system instanceof Matrix && rhs instanceof Matrix;
  return run("lstsq", [tall, rhs], job, options, (flow, keep) => {
    const [left, right] = [system, rhs].map((given) => inType(flow, flow.input(given), type));
    const X = flow[rhs instanceof Matrix ? "result" : "output"](type, system.cols, rhs.cols, orderForSolving(rhs.cols));
    const rank = leastSquares(flow, left, right, X, { method, rcond, isInMemory });
    const norms = residualNorms(flow, left, right, X);
    return { x: shapedLike(keep(X), B), rank, residualNorms: norms };
  });
}
