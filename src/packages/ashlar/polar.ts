/** The polar decomposition. */

import { MAX_HALLEY_STEPS } from "../../algorithms/svd/halley.js";
import { decomposePolar } from "../../algorithms/svd/polar.js";
import { ConvergenceError } from "../../matrix/errors.js";
import { qrJob, thenDecomposing } from "../../planning/jobs.js";
import { run } from "../../planning/run.js";
import { type Input, type MatrixOf, operand, type TypeOf } from "./arguments/operands.js";
import { checkOptions, type Options } from "./arguments/options.js";
import { isAt, reductionOf } from "./arguments/reduction.js";
import { methodOf } from "./qr.js";

/** A = U·H. */
export interface Polar<M> {
  /** Of A's shape, with orthonormal columns, or rows if it is wide. No such matrix is nearer to A. */
  U: M;
  /** Hermitian and positive semidefinite: the square root of Aᴴ·A. */
  H: M;
}

/** The iteration usually takes about this many times n³ multiplications. */
const ITERATION_PRODUCTS = 11;

/** The polar decomposition of a matrix of any shape and rank. */
export function polar<A extends Input>(A: A, options?: Options): Polar<MatrixOf<A, TypeOf<A>>> {
  checkOptions("polar", options);
  const X = operand(A);
  const { type, rows, cols } = X;
  const tall = rows < cols ? X.T : X;
  const { rows: m, cols: n } = tall;
  const method = methodOf(undefined, tall);
  const plan = {
    method,
    reduction: reductionOf("polar", undefined, [X], "bidiagonal", true),
    isDistributed: isAt("mpi", [X]),
  };
  const products = 3 * m * n * n + ITERATION_PRODUCTS * n ** 3 + (rows * cols * cols) / 2;
  const job = thenDecomposing({ ...qrJob(type, m, n, method), products }, n);
  return run("polar", [tall], job, options, (flow, keep) => {
    const U = flow.output(type, rows, cols, rows < cols ? "row" : "column");
    const H = flow.output(type, cols, cols, "column");
    const hasConverged = decomposePolar(flow, flow.input(X), plan, U, H);
    const factors = { U: keep(U), H: keep(H) } as Polar<MatrixOf<A, TypeOf<A>>>;
    if (hasConverged) return factors;
    throw new ConvergenceError(`polar did not converge in ${MAX_HALLEY_STEPS} steps. Take U·Vh from svd.`, factors);
  });
}
