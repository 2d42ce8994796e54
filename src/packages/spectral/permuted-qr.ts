/** The unshifted QR algorithm with permutations (Johansen, algorithm 3.2, after Krishnamoorthy). */

import { copy, scale as scaleTiles } from "../../algorithms/blas/elementwise.js";
import { normalizer } from "../../algorithms/blas/norms.js";
import { fixPhases } from "../../algorithms/columns.js";
import { requireHermitian } from "../../algorithms/eigen/hermitian.js";
import { checkChoice, describe } from "../../matrix/arguments.js";
import { ArgumentError, ConvergenceError } from "../../matrix/errors.js";
import type { MatrixLike } from "../../matrix/matrix.js";
import { Matrix } from "../../matrix/matrix.js";
import { type DType, modulus, toComplex } from "../../matrix/scalar.js";
import { passOver } from "../../planning/jobs.js";
import type { Options } from "../../planning/options.js";
import { quietly } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { TypeOf } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import { matmul } from "../ashlar/arithmetic.js";
import { squareInMemory } from "../ashlar/eig.js";
import type { Eigh } from "../ashlar/eigh.js";
import { qr } from "../ashlar/qr.js";
import { ITERATION_KEYS, type IterationOptions, limitsOf } from "./iterations.js";

export interface PermutedQrOptions extends IterationOptions {
  /**
   * Before each step, rows and columns are sorted by the modulus of their "diagonal" entry (the default), or by the
   * length of each "column". "none" is the plain QR algorithm.
   */
  ordering?: "diagonal" | "column" | "none";
  /** A callback that gets the estimates of the eigenvalues after each step, in ascending order. */
  onIteration?: (values: Float64Array) => void;
}

export interface PermutedQr<D extends DType = DType> extends Eigh<Matrix<D>> {
  iterations: number;
  /** The Frobenius norm of what is left beside the diagonal, relative to that of A. */
  residual: number;
}

/** The eigenvalues and vectors of a Hermitian matrix. It is for study: `eigh` is far faster, and always converges. */
export function permutedQr<A extends MatrixLike>(A: A, options?: PermutedQrOptions): PermutedQr<TypeOf<A>> {
  checkOptions("permutedQr", options, ["ordering", "onIteration", ...ITERATION_KEYS]);
  return traced(options, () => iterate(A, options));
}

function iterate<A extends MatrixLike>(A: A, options: PermutedQrOptions | undefined): PermutedQr<TypeOf<A>> {
  const given = squareInMemory("permutedQr", A);
  const { ordering = "diagonal", onIteration, onProgress } = options ?? {};
  checkChoice("ordering", ordering, ["diagonal", "column", "none"]);
  if (onIteration !== undefined && typeof onIteration !== "function") {
    throw new ArgumentError(`onIteration must be a function, but is ${describe(onIteration)}.`);
  }
  const { tolerance, limit } = limitsOf(options, given.type);
  const inner = quietly(options);
  const { scaled, factor } = normalized(given, inner);

  let [T, V] = [scaled, Matrix.identity(given.rows, { dtype: given.dtype }) as Matrix];
  const estimates = (): Float64Array => Float64Array.from(indices(T), (i) => toComplex(T.read(i, i)).re / factor);
  let iterations = 0;
  for (; offDiagonalShare(T) > tolerance && iterations < limit; iterations++) {
    if (ordering !== "none") {
      const sizes = indices(T).map((j) => (ordering === "diagonal" ? modulus(T.read(j, j)) : squaresIn(T, j)));
      const order = indices(T).sort((i, j) => sizes[j] - sizes[i]);
      [T, V] = [columnsIn(columnsIn(T, order).T, order).T, columnsIn(V, order)];
    }
    const { Q } = qr(T, inner);
    T = matmul(Q.H, matmul(T, Q, inner), inner)
      .hermitian("lower")
      .clone();
    V = matmul(V, Q, inner);
    onIteration?.(estimates().sort());
    onProgress?.((iterations + 1) / (limit + 1));
  }

  const values = estimates();
  const vectors = withFixedPhases(
    columnsIn(
      V,
      indices(T).sort((i, j) => values[i] - values[j]),
    ),
    inner,
  );
  const result = { values: values.sort(), vectors, iterations, residual: offDiagonalShare(T) } as PermutedQr<TypeOf<A>>;
  if (result.residual <= tolerance) return finished(options, result);
  throw new ConvergenceError(
    `The QR algorithm has the residual ${result.residual.toPrecision(2)} after ${limit} iterations. Without shifts it ` +
      "cannot part eigenvalues of nearly equal modulus. Raise maxIterations, or use eigh.",
    result,
  );
}

/** A checked copy with entries near 1, whose squares are then in range. */
function normalized(A: Matrix, options: Options): { scaled: Matrix; factor: number } {
  return run(planCall("permutedQr", [A], passOver(A, A.type), options), (flow) => {
    const checked = requireHermitian(flow, flow.input(A));
    const [factor, scaled] = [normalizer(checked.size, A.type), flow.result(A.type, A.rows, A.cols)];
    scaleTiles(flow, toComplex(factor), checked.A, scaled);
    return { scaled: flow.fetch(scaled), factor };
  });
}

function withFixedPhases(V: Matrix, options: Options): Matrix {
  return run(planCall("permutedQr", [V], passOver(V, V.type), options), (flow) => {
    const vectors = flow.result(V.type, V.rows, V.cols);
    copy(flow, flow.input(V), vectors);
    fixPhases(flow, vectors);
    return flow.fetch(vectors);
  });
}

const indices = ({ cols }: Matrix): number[] => Array.from({ length: cols }, (_, j) => j);

function columnsIn(A: Matrix, order: readonly number[]): Matrix {
  return Matrix.generate(A.rows, A.cols, (i, j) => A.read(i, order[j]), { dtype: A.dtype });
}

function squaresIn(A: Matrix, j: number, leftOut: number = -1): number {
  let sum = 0;
  for (let i = 0; i < A.rows; i++) if (i !== leftOut) sum += modulus(A.read(i, j)) ** 2;
  return sum;
}

function offDiagonalShare(T: Matrix): number {
  let [off, all] = [0, 0];
  for (const j of indices(T)) [off, all] = [off + squaresIn(T, j, j), all + squaresIn(T, j)];
  return off === 0 ? 0 : Math.sqrt(off / all);
}
