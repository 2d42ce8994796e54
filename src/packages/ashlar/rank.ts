/** What follows from cutting off the small singular values: the rank, the pseudoinverse and the null space. */

import { nullSpaceOf, pseudoinverseOf, rankOf } from "../../algorithms/svd/drivers.js";
import { describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { planSvd } from "../../planning/methods/reduction.js";
import type { Options } from "../../planning/options.js";
import { run } from "../../planning/run.js";
import { type Input, type MatrixOf, operand, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";

export interface RankOptions extends Options {
  /** Singular values up to this share of the largest count as zero. By default it is max(m, n)·ε. */
  rcond?: number;
}

/** The number of singular values above the cutoff that `rcond` sets. */
export function rank(A: Input, options?: RankOptions): number {
  const rcond = checkRankOptions("rank", options);
  const X = operand(A);
  const { plan, method } = planSvd("rank", X, false, options);
  return run(plan, rankOf, X, method, rcond);
}

/**
 * The Moore–Penrose pseudoinverse of a matrix of any shape and rank. To apply it, `lstsq` is faster and more accurate.
 */
export function pinv<A extends Input>(A: A, options?: RankOptions): MatrixOf<A, TypeOf<A>> {
  const rcond = checkRankOptions("pinv", options);
  const X = operand(A);
  const { plan, method } = planSvd("pinv", X, true, options);
  return run(plan, pseudoinverseOf, X, method, rcond) as MatrixOf<A, TypeOf<A>>;
}

/** Orthonormal columns that span the solutions of A·x = 0. The largest entry of each is real and positive. */
export function nullSpace<A extends Input>(A: A, options?: RankOptions): MatrixOf<A, TypeOf<A>> {
  const rcond = checkRankOptions("nullSpace", options);
  const X = operand(A);
  const { plan, method } = planSvd("nullSpace", X, true, options);
  return run(plan, nullSpaceOf, X, method, rcond) as MatrixOf<A, TypeOf<A>>;
}

/** @internal Returns the caller's `rcond`. `keys` are the routine's further options. */
export function checkRankOptions(
  routine: string,
  options: RankOptions | undefined,
  keys: readonly string[] = [],
): number | undefined {
  checkOptions(routine, options, [...keys, "rcond"]);
  const rcond = options?.rcond;
  if (rcond === undefined || (typeof rcond === "number" && rcond >= 0 && rcond < 1)) return rcond;
  throw new ArgumentError(`rcond must be a number of at least 0 and below 1, but is ${describe(rcond)}.`);
}
