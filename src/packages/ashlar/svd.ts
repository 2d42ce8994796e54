/** The singular value decomposition. */

import { singularValuesOf, svdOf } from "../../algorithms/svd/drivers.js";
import { checkBoolean } from "../../matrix/arguments.js";
import { planSvd } from "../../planning/methods/reduction.js";
import type { Options } from "../../planning/options.js";
import { run } from "../../planning/run.js";
import { type Input, type MatrixOf, operand, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import type { ReductionOption } from "./arguments/reduction.js";
import { checkReduction } from "./arguments/reduction.js";

export interface SvdOptions extends Options, ReductionOption {
  /** Makes U and Vh square. By default they are as thin as the product allows. */
  full?: boolean;
}

/** A = U·diag(s)·Vh. */
export interface Svd<M> {
  U: M;
  /** The singular values, in descending order. */
  s: Float64Array;
  Vh: M;
}

/**
 * The singular value decomposition of a matrix of any shape. The largest entry of each column of U is real and
 * positive.
 */
export function svd<A extends Input>(A: A, options?: SvdOptions): Svd<MatrixOf<A, TypeOf<A>>> {
  checkOptions("svd", options, ["full", "reduction"]);
  const isFull = checkBoolean("full", options?.full ?? false);
  const X = operand(A);
  checkReduction("svd", options, [X]);
  const { plan, method } = planSvd("svd", X, true, options);
  return run(plan, svdOf, X, method, isFull) as Svd<MatrixOf<A, TypeOf<A>>>;
}

/** The singular values of `svd` alone, in a fraction of its time. */
export function svdvals(A: Input, options?: Options & ReductionOption): Float64Array {
  checkOptions("svdvals", options, ["reduction"]);
  const X = operand(A);
  checkReduction("svdvals", options, [X]);
  const { plan, method } = planSvd("svdvals", X, false, options);
  return run(plan, singularValuesOf, X, method);
}
