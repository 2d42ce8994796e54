/** The polar decomposition. */

import { polarOf } from "../../algorithms/svd/polar.js";
import { planPolar } from "../../planning/methods/qr.js";
import type { Options } from "../../planning/options.js";
import { run } from "../../planning/run.js";
import { type Input, type MatrixOf, operand, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";

/** A = U·H. */
export interface Polar<M> {
  /** Of A's shape, with orthonormal columns, or rows if it is wide. No such matrix is nearer to A. */
  U: M;
  /** Hermitian and positive semidefinite: the square root of Aᴴ·A. */
  H: M;
}

/** The polar decomposition of a matrix of any shape and rank. */
export function polar<A extends Input>(A: A, options?: Options): Polar<MatrixOf<A, TypeOf<A>>> {
  checkOptions("polar", options);
  const X = operand(A);
  const { plan, method } = planPolar(X, options);
  return run(plan, polarOf, X, method) as Polar<MatrixOf<A, TypeOf<A>>>;
}
