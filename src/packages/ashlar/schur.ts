/** The unitary similarities that take a square matrix to Hessenberg and to Schur form. */

import { hessenbergFormOf, schurFormOf } from "../../algorithms/schur/decompose.js";
import type { DTypeOf, Matrix, MatrixLike } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { nonsymmetricJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import { checkOptions } from "./arguments/options.js";
import { type BalanceOptions, balanceOption, squareInMemory } from "./eig.js";

/** A = Q·H·Qᴴ. */
export interface HessenbergForm<D extends DType = DType> {
  /** It is zero under its first subdiagonal. */
  H: Matrix<D>;
  /** It is unitary, and its first column is that of the identity. */
  Q: Matrix<D>;
}

/** A = Z·T·Zᴴ. */
export interface SchurForm<D extends DType = DType> {
  /**
   * It is upper triangular, with the eigenvalues on its diagonal. A real one has a block [a b; c a] there, with
   * b·c < 0, for each pair a ± i·√(−b·c).
   */
  T: Matrix<D>;
  /** It is unitary. */
  Z: Matrix<D>;
}

/** The Hessenberg form of a square matrix in memory. */
export function hessenberg<A extends MatrixLike>(A: A, options?: Options): HessenbergForm<DTypeOf<A>> {
  checkOptions("hessenberg", options);
  const X = squareInMemory("hessenberg", A);
  const plan = planCall("hessenberg", [X], nonsymmetricJob("hessenberg", X), options);
  return run(plan, hessenbergFormOf, X) as HessenbergForm<DTypeOf<A>>;
}

/** The Schur form of a square matrix in memory. That of a real matrix is real. */
export function schur<A extends MatrixLike>(A: A, options?: BalanceOptions): SchurForm<DTypeOf<A>> {
  const permutes = balanceOption("schur", options);
  const X = squareInMemory("schur", A);
  const plan = planCall("schur", [X], nonsymmetricJob("schur", X), options);
  return run(plan, schurFormOf, X, permutes) as SchurForm<DTypeOf<A>>;
}
