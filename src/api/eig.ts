/** Eigenvalues and eigenvectors of a square matrix that need not be Hermitian. */

import { eigensystem } from "../algorithms/schur/decompose.js";
import { checkBoolean } from "../matrix/arguments.js";
import { ArgumentError } from "../matrix/errors.js";
import { type DTypeOf, Matrix, type MatrixLike } from "../matrix/matrix.js";
import type { Complex, DType, Promote } from "../matrix/scalar.js";
import type { Job } from "../runtime/job.js";
import { operand, requireSquare } from "./operands.js";
import { checkOptions, type Options } from "./options.js";
import { run } from "./run.js";

export interface BalanceOptions extends Options {
  /**
   * Permutes A to expose the eigenvalues that need no work, and, except in `schur`, scales its rows against its
   * columns. It is true by default. Turn it off if A's tiny entries are only noise.
   */
  balance?: boolean;
}

/** A·V = V·diag(values), for a matrix A of type D. */
export interface Eigensystem<D extends DType = DType> {
  /** They are not sorted. Those of a real matrix are real, or exact conjugates with the positive one first. */
  values: Complex[];
  /** Each column has the length 1, and its largest entry is real and positive. */
  vectors: Matrix<Promote<D, "complex64">>;
}

/** The eigenvalues and right eigenvectors of a square matrix in memory. */
export function eig<A extends MatrixLike>(A: A, options?: BalanceOptions): Eigensystem<DTypeOf<A>> {
  const balances = balanceOption("eig", options);
  const X = squareInMemory("eig", A);
  return run("eig", [X], nonsymmetricJob("eig", X), options, (flow, keep) => {
    const right = flow.output(X.type.complex, X.rows, X.cols, "column");
    const values = eigensystem(flow, flow.input(X), balances, { right });
    return { values, vectors: keep(right) } as Eigensystem<DTypeOf<A>>;
  });
}

/** The values of `eig`, for less work. */
export function eigvals(A: MatrixLike, options?: BalanceOptions): Complex[] {
  const balances = balanceOption("eigvals", options);
  const X = squareInMemory("eigvals", A);
  return run("eigvals", [X], nonsymmetricJob("eigvals", X), options, (flow) =>
    eigensystem(flow, flow.input(X), balances, {}),
  );
}

/** @internal Checks all the options. */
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

/** Multiplications for each n³, on a random matrix. */
const PRODUCTS = { hessenberg: 2.7, eigvals: 5, schur: 12, eig: 13 } as const;

/** @internal */
export function nonsymmetricJob(routine: keyof typeof PRODUCTS, { type, rows: n }: Matrix): Job {
  return { kind: "schur", type, extents: [n, n], products: PRODUCTS[routine] * n ** 3, visits: 4 * n * n };
}
