/** What follows from cutting off the small singular values: the rank, the pseudoinverse and the null space. */

import { multiply } from "../../algorithms/blas/multiply.js";
import { cutFor, nullVectors, numericalRank, pseudoinverseFactors } from "../../algorithms/svd/truncated.js";
import { requireFiniteInverse } from "../../algorithms/systems/linear-system.js";
import { describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { ONE, ZERO } from "../../matrix/scalar.js";
import { type Input, type MatrixOf, operand, type TypeOf } from "./arguments/operands.js";
import { checkOptions, type Options } from "./arguments/options.js";
import { withTall } from "./svd.js";

export interface RankOptions extends Options {
  /** Singular values up to this share of the largest count as zero. By default it is max(m, n)·ε. */
  rcond?: number;
}

/** The number of singular values above the cut. */
export function rank(A: Input, options?: RankOptions): number {
  const rcond = checkRankOptions("rank", options);
  return withTall("rank", operand(A), options, false, (flow, _, tall, plan) =>
    numericalRank(flow, tall, plan, cutFor(tall, rcond)),
  );
}

/** The Moore–Penrose pseudoinverse of a matrix of any shape and rank. To apply it, `lstsq` is faster and more accurate. */
export function pinv<A extends Input>(A: A, options?: RankOptions): MatrixOf<A, TypeOf<A>> {
  const rcond = checkRankOptions("pinv", options);
  const X = operand(A);
  return withTall("pinv", X, options, true, (flow, keep, tall, plan) => {
    const [left, right] = pseudoinverseFactors(flow, tall, plan, cutFor(tall, rcond));
    const P = flow.output(X.type, X.cols, X.rows, "row");
    multiply(flow, ONE, left, right.H, ZERO, X.rows < X.cols ? P.T : P);
    requireFiniteInverse(flow, P);
    return keep(P) as MatrixOf<A, TypeOf<A>>;
  });
}

/** Orthonormal columns that span the solutions of A·x = 0. The largest entry of each is real and positive. */
export function nullSpace<A extends Input>(A: A, options?: RankOptions): MatrixOf<A, TypeOf<A>> {
  const rcond = checkRankOptions("nullSpace", options);
  const X = operand(A);
  return withTall("nullSpace", X, options, true, (flow, keep, tall, plan) => {
    const N = nullVectors(flow, tall, X.rows < X.cols, plan, cutFor(tall, rcond));
    return keep(N) as MatrixOf<A, TypeOf<A>>;
  });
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
