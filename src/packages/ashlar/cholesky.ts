/** Cholesky factorization. */

import { copy } from "../../algorithms/blas/elementwise.js";
import { infinityNorm } from "../../algorithms/blas/norms.js";
import { factorCholesky } from "../../algorithms/cholesky/factor.js";
import { choleskyFactors } from "../../algorithms/cholesky/solve.js";
import { Determinant } from "../../algorithms/solving/determinant.js";
import { diagonalScaling } from "../../algorithms/solving/equilibrate.js";
import type { Factors } from "../../algorithms/solving/factors.js";
import { requireMirrored, requirePositivePivots } from "../../algorithms/solving/inspect.js";
import { byCholesky } from "../../algorithms/systems/linear-system.js";
import { tinyCholesky } from "../../algorithms/tiny.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { hermitianLower, lower } from "../../matrix/structure.js";
import { choleskyJob } from "../../planning/jobs.js";
import { type Operand, reusable, run } from "../../planning/run.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { type Input, type MatrixOf, operand, requireSquare, type TypeOf } from "./arguments/operands.js";
import { allowsShortcut, checkOptions, finished, type OverwriteOptions } from "./arguments/options.js";
import { Factorization, keepFactors } from "./factorization.js";

/** A = L·Lᴴ, where L is a matrix of A's kind M. */
export class CholeskyFactorization<D extends DType = DType, M = Matrix<D>> extends Factorization<D, M> {
  /** @internal */ private factor: Operand | undefined;

  /** The lower triangular factor, with a real and positive diagonal. A band has one in its band. It is formed when it is first read. */
  get L(): M {
    this.factor ??= this.extract(lower, this.packed.factors.rows, this.packed.factors.cols);
    return this.factor as M;
  }

  /** @internal */
  protected factorsIn(flow: TaskFlow, tiles: Tiles): Factors {
    return choleskyFactors(flow, tiles);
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
  return tiny ? finished(options, new CholeskyFactorization(tiny)) : tiledCholesky(X, options);
}

function tiledCholesky<D extends DType, M>(
  A: Operand,
  options: OverwriteOptions | undefined,
): CholeskyFactorization<D, M> {
  return run("cholesky", [A], choleskyJob(A), options, (flow, keep) => {
    const input = flow.input(A);
    const hermitian = requireMirrored(flow, input, "hermitian", diagonalScaling).A;
    const norm = infinityNorm(flow, hermitian);
    const W =
      reusable(A, input, A.type, options) ??
      flow.output(A.type, A.rows, A.cols, byCholesky.order, byCholesky.bandFor(flow, input));
    if (W !== input) copy(flow, hermitian, W.as(hermitianLower));
    factorCholesky(flow, W);
    const { factors, diagonal } = keepFactors(flow, keep, W);
    requirePositivePivots(diagonal);
    return new CholeskyFactorization<D, M>({ factors, diagonal, norm });
  });
}
