/** The factorization of Hermitian and symmetric matrices that need not be definite. */

import type { KeptAasen } from "../../algorithms/aasen/driver.js";
import { aasenOf, loadAasen, lowerFactorOfAasen } from "../../algorithms/aasen/driver.js";
import { type Determinant, determinantOfLu } from "../../algorithms/solving/determinant.js";
import type { FactorLoader } from "../../algorithms/solving/kept.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { passOver } from "../../planning/jobs.js";
import { ldlJob } from "../../planning/methods/systems.js";
import type { OverwriteOptions } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import { Factorization, permutationOf } from "./factorization.js";

/**
 * P·A·Pᵀ = L·T·Lᴴ, or L·T·Lᵀ for a symmetric view, where T is a band. The factors are matrices of A's kind M, and are
 * formed when they are first read.
 */
export class LdlFactorization<D extends DType = DType, M = Matrix<D>> extends Factorization<D, M> {
  /** @internal */ declare protected readonly packed: KeptAasen;
  /** @internal */ private lowerFactor: Operand | undefined;
  /** @internal */ private bandFactor: Operand | undefined;
  /** @internal */ private order: number[] | undefined;

  /** The lower triangular factor, with ones on its diagonal. */
  get L(): M {
    const { factors, tileSize } = this.packed;
    const job = { ...passOver(factors, factors.type), tileSize };
    this.lowerFactor ??= run(planCall("factor", [factors], job), lowerFactorOfAasen, factors);
    return this.lowerFactor as M;
  }

  /** The Hermitian or symmetric factor, with `bandwidth` diagonals on each side of the main one. */
  get T(): M {
    this.bandFactor ??= this.packed.T.clone();
    return this.bandFactor as M;
  }

  /** The diagonals of T on each side of the main one, which is the tile size. With `tileSize: 1`, T is tridiagonal. */
  get bandwidth(): number {
    return Math.min(this.packed.tileSize, Math.max(this.packed.factors.rows - 1, 0));
  }

  /** Entry (i, j) of the product of the factors is entry (`permutation[i]`, `permutation[j]`) of A. */
  get permutation(): number[] {
    const { factors, pivots, tileSize } = this.packed;
    this.order ??= permutationOf(factors.rows, pivots, tileSize);
    return this.order;
  }

  /** @internal */
  protected override get operands(): Operand[] {
    return [this.packed.factors, this.packed.band];
  }

  /** @internal */
  protected override get ownedMatrices(): (Operand | undefined)[] {
    return [...this.operands, this.packed.T, this.lowerFactor, this.bandFactor];
  }

  /** @internal */
  protected get loader(): FactorLoader {
    return loadAasen as FactorLoader;
  }

  /** @internal */
  protected determinant(): Determinant {
    return determinantOfLu(this.diagonal, this.packed.bandPivots);
  }
}

/**
 * Aasen's factorization of a Hermitian matrix, or of a complex symmetric one given as `A.symmetric(uplo)`. A plain
 * matrix must be Hermitian up to rounding. A singular matrix factors too.
 */
export function ldl<A extends Input>(
  A: A,
  options?: OverwriteOptions,
): LdlFactorization<TypeOf<A>, MatrixOf<A, TypeOf<A>>> {
  checkOptions("ldl", options, ["overwrite"]);
  const X = operand(A);
  requireSquare("ldl", X);
  const plan = planCall("ldl", [X], ldlJob(X, options?.tileSize), options);
  return new LdlFactorization(run(plan, aasenOf, X, options?.overwrite));
}
