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
  /** The Hessenberg matrix, which is zero under its first subdiagonal. */
  H: Matrix<D>;
  /** The unitary similarity, whose first column is that of the identity. */
  Q: Matrix<D>;
}

/** A = Z·T·Zᴴ. */
export interface SchurForm<D extends DType = DType> {
  /**
   * The Schur form, which is upper triangular with the eigenvalues on its diagonal. For a real matrix the diagonal has
   * a block [a b; c a], with b·c < 0, for each pair a ± i·√(−b·c).
   */
  T: Matrix<D>;
  /** The unitary matrix of Schur vectors. */
  Z: Matrix<D>;
}

/** The Hessenberg form of a square matrix in memory. */
export function hessenberg<A extends MatrixLike>(A: A, options?: Options): HessenbergForm<DTypeOf<A>> {
  checkOptions("hessenberg", options);
  const X = squareInMemory("hessenberg", A);
  const plan = planCall("hessenberg", [X], nonsymmetricJob("hessenberg", X), options);
  return run(plan, hessenbergFormOf, X) as HessenbergForm<DTypeOf<A>>;
}

/** The Schur form of a square matrix in memory. A real matrix gets the real Schur form. */
export function schur<A extends MatrixLike>(A: A, options?: BalanceOptions): SchurForm<DTypeOf<A>> {
  const permutes = balanceOption("schur", options);
  const X = squareInMemory("schur", A);
  const plan = planCall("schur", [X], nonsymmetricJob("schur", X), options);
  return run(plan, schurFormOf, X, permutes) as SchurForm<DTypeOf<A>>;
}
