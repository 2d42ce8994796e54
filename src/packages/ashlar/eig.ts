/** Eigenvalues and eigenvectors of a square matrix that need not be Hermitian. */

import type { Eigenproblem, EigenRequest } from "../../algorithms/schur/decompose.js";
import { eigensystemOf, overflowError } from "../../algorithms/schur/decompose.js";
import { checkBoolean } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { DTypeOf, MatrixLike } from "../../matrix/matrix.js";
import { Matrix } from "../../matrix/matrix.js";
import { type Complex, type DType, isFiniteScalar, type Promote } from "../../matrix/scalar.js";
import { nonsymmetricJob } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import { operand, requireSquare } from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";

export interface BalanceOptions extends Options {
  /**
   * Permutes A to expose the eigenvalues that need no work, and, except in `schur`, scales its rows against its
   * columns. It is true by default. Turn it off if A's tiny entries are only noise.
   */
  balance?: boolean;
}

/** A·V = V·diag(values), for a matrix A of type D. */
export interface Eigensystem<D extends DType = DType> {
  /**
   * The eigenvalues, unsorted. Those of a real matrix are real, or pairs of exact conjugates with the positive
   * imaginary part first.
   */
  values: Complex[];
  /** Each column has the length 1, and its largest entry is real and positive. */
  vectors: Matrix<Promote<D, "complex64">>;
}

/** The eigenvalues and right eigenvectors of a square matrix in memory. */
export function eig<A extends MatrixLike>(A: A, options?: BalanceOptions): Eigensystem<DTypeOf<A>> {
  const { values, right } = solveChecked("eig", A, options);
  return { values, vectors: right } as Eigensystem<DTypeOf<A>>;
}

/** The eigenvalues alone, for about half the work. */
export function eigvals(A: MatrixLike, options?: BalanceOptions): Complex[] {
  return solveChecked("eigvals", A, options).values;
}

function solveChecked(routine: "eig" | "eigvals", source: unknown, options: BalanceOptions | undefined): Eigenproblem {
  const balances = balanceOption(routine, options);
  const A = squareInMemory(routine, source);
  const solution = solveEigenproblem(routine, A, { balances, right: routine === "eig", left: false }, options);
  if (!solution.values.every(isFiniteScalar)) throw overflowError("An eigenvalue", A.type);
  return solution;
}

/** @internal */
export function solveEigenproblem(
  routine: string,
  A: Matrix,
  wanted: EigenRequest,
  options: Options | undefined,
): Eigenproblem {
  const job = nonsymmetricJob(wanted.right || wanted.left ? "eig" : "eigvals", A);
  return run(planCall(routine, [A], job, options), eigensystemOf, A, wanted);
}

/** @internal Checks all the options, and returns `balance`. */
export function balanceOption(routine: string, options: BalanceOptions | undefined): boolean {
  checkOptions(routine, options, ["balance"]);
  return checkBoolean("balance", options?.balance ?? true);
}

/** @internal */
export function squareInMemory(routine: string, source: unknown): Matrix {
  const A = operand(source);
  if (!(A instanceof Matrix)) {
    throw new ArgumentError(`${routine} needs a matrix in memory, not a ${A.constructor.name}. Use gather() first.`);
  }
  requireSquare(routine, A);
  return A;
}
