/** Cholesky factorization. */

import { choleskyOf } from "../../algorithms/cholesky/driver.js";
import { choleskyFactors } from "../../algorithms/cholesky/solve.js";
import { Determinant } from "../../algorithms/solving/determinant.js";
import type { FactorLoader } from "../../algorithms/solving/kept.js";
import { tinyCholesky } from "../../algorithms/tiny.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { lower } from "../../matrix/structure.js";
import { choleskyJob } from "../../planning/jobs.js";
import type { OverwriteOptions } from "../../planning/options.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import { Factorization } from "./factorization.js";

/** A = L·Lᴴ, where L is a matrix of A's kind M. */
export class CholeskyFactorization<D extends DType = DType, M = Matrix<D>> extends Factorization<D, M> {
  /** @internal */ private factor: Operand | undefined;

  /**
   * The lower triangular factor, with a real and positive diagonal. If A is a band, so is L. It is formed when it is
   * first read.
   */
  get L(): M {
    this.factor ??= this.extract(lower, this.packed.factors.rows, this.packed.factors.cols);
    return this.factor as M;
  }

  /** @internal */
  protected get loader(): FactorLoader {
    return choleskyFactors;
  }

  /** @internal */
  protected determinant(): Determinant {
    const determinant = new Determinant();
    const { diagonal } = this;
    for (let i = 0; i < 2 * diagonal.rows; i++) determinant.multiply(diagonal.read(i >> 1, 0));
    return determinant;
  }
}

const CHOLESKY_KEYS = ["overwrite"];

/**
 * Cholesky factorization of a Hermitian positive definite matrix. A plain matrix must be Hermitian up to rounding;
 * of `A.hermitian("lower")` only that triangle is read.
 */
export function cholesky<A extends Input>(
  A: A,
  options?: OverwriteOptions,
): CholeskyFactorization<TypeOf<A>, MatrixOf<A, TypeOf<A>>> {
  checkOptions("cholesky", options, CHOLESKY_KEYS);
  const X = operand(A);
  requireSquare("cholesky", X);
  const tiny = allowsShortcut(options) ? tinyCholesky(X, X.type) : undefined;
  if (tiny) return finished(options, new CholeskyFactorization(tiny));
  const plan = planCall("cholesky", [X], choleskyJob(X), options);
  return new CholeskyFactorization(run(plan, choleskyOf, X, options?.overwrite));
}
