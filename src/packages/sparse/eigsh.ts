/** `eigsh`: a few eigenpairs at one end of the spectrum. */

import { checkChoice, checkInteger } from "../../matrix/arguments.js";
import { ConvergenceError } from "../../matrix/errors.js";
import { allocate, type Matrix } from "../../matrix/matrix.js";
import { type DType, float64, toComplex } from "../../matrix/scalar.js";
import type { RESULTS } from "../../matrix/sparse.js";
import { assign } from "../../matrix/strided.js";
import type { Options } from "../../planning/options.js";
import { finished } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { MatrixOf } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import { Lanczos } from "./krylov/lanczos.js";
import { asymmetryError } from "./krylov/symmetry.js";
import type { Operator } from "./operators/operator.js";
import {
  checkTolerance,
  type Explicit,
  type LinearOperator,
  operatorOf,
  problemOf,
  progressByResidual,
  solving,
  type TypeOfSquare,
} from "./problem.js";
import type { Space, Vectors } from "./space.js";

export interface EigshOptions extends Options {
  /** The end of the spectrum, counting signs; "largest" by default. */
  which?: "largest" | "smallest";
  /**
   * The ‖A·v − λ·v‖ / ‖A‖ to reach. By default 16 ε. Rounding errors of many restarts may leave more: see `residual`.
   */
  rtol?: number;
  /** The most products with A. By default a hundred times the size, and at least 10,000. */
  maxIterations?: number;
  /** The vectors in the basis, at least k + 2. By default 2k + 10, and at least k + 30. */
  restart?: number;
}

export interface Eigenpairs<V = Matrix> {
  /** The eigenvalues in ascending order, each repeated according to its multiplicity. */
  values: Float64Array;
  /** Orthonormal columns. The largest entry of each is real and positive. */
  vectors: V;
  iterations: number;
  /** The largest ‖A·v − λ·v‖ / ‖A‖, computed from the vectors. */
  residual: number;
}

/** The type of the eigenvectors, which are distributed if the matrix is. */
export type VectorsOf<A, D extends DType> = A extends { readonly [RESULTS]: infer R } ? MatrixOf<R, D> : Matrix<D>;

/** The default rtol, in units of ε. */
const TOLERANCE = 16;

/**
 * The true residual may be `factor` times `rtol`, or ε to the power `exponent`, because each restart adds rounding
 * errors.
 */
const DRIFT = { factor: 10, exponent: 0.6 } as const;

/** The k largest or smallest eigenpairs of a Hermitian matrix, by thick-restart Lanczos. */
export function eigsh<A extends Explicit = Explicit, D extends DType = "float64">(
  A: A | LinearOperator<D>,
  k: number,
  options?: EigshOptions,
): Eigenpairs<VectorsOf<A, TypeOfSquare<A, D>>> {
  checkOptions("eigsh", options, ["which", "rtol", "maxIterations", "restart"]);
  return traced(options, () => findPairs(A, k, options));
}

function findPairs<V>(A: unknown, k: number, options: EigshOptions | undefined): Eigenpairs<V> {
  const sign = checkChoice("which", options?.which ?? "largest", ["largest", "smallest"]) === "largest" ? 1 : -1;
  const problem = problemOf("eigsh", A, undefined, options);
  const { domain, type = float64 } = problem;
  const n = domain.size;
  const count = checkInteger("k", k, 0, n);
  const rtol = Math.max(checkTolerance(options?.rtol ?? TOLERANCE * type.epsilon), type.epsilon);
  const maxIterations = checkInteger("maxIterations", options?.maxIterations ?? Math.max(100 * n, 10_000), 1);
  const size = Math.min(
    checkInteger("restart", options?.restart ?? Math.max(2 * k + 10, k + 30), Math.min(k + 2, n)),
    n,
  );
  const goal = { count, sign, size, rtol, maxIterations } as const;

  const outcome = solving(`eigsh(${JSON.stringify(goal)})`, problem, { type }, options, (space) => {
    const operator = operatorOf(problem, space);
    const error = asymmetryError(space, operator, "eigsh needs that; for a general matrix use eig.");
    if (error) return error;
    const [dense, onResidual] = [{ threads: options?.threads }, progressByResidual(rtol, options)];
    const lanczos = new Lanczos(space, operator, { ...goal, options: dense, onResidual });
    const hasConverged = count === 0 || lanczos.run();
    const pairs = lanczos.locked.map((value, j) => ({ value: sign * value, vector: lanczos.vectors.column(j) }));
    pairs.sort((a, b) => a.value - b.value);
    const own = allocate(type, count, space.ownRows).T;
    const r = space.vectors();
    let residual = 0;
    for (const [j, { value, vector }] of pairs.entries()) {
      fixPhase(space, vector);
      residual = Math.max(residual, residualOf(space, operator, value, vector, r) / (lanczos.norm || 1));
      assign(own.column(j), space.entries(vector, "read"));
    }
    const values = Float64Array.from(pairs, ({ value }) => value / operator.scale + 0);
    return { values, own, iterations: lanczos.iterations, residual, hasConverged, areConverged: lanczos.areConverged };
  });
  if (outcome instanceof Error) throw outcome;

  const { values, own, iterations, residual, hasConverged, areConverged } = outcome;
  const result = {
    values,
    vectors: domain.assemble(own, "spread") as V,
    iterations,
    residual,
  };
  const isAccurate = residual <= Math.max(DRIFT.factor * rtol, type.epsilon ** DRIFT.exponent);
  if (hasConverged && isAccurate) return finished(options, result);
  const state =
    isAccurate && areConverged
      ? "copies of multiple eigenvalues may be missing"
      : `the residual is ${residual.toExponential(1)}`;
  throw new ConvergenceError(
    hasConverged
      ? `eigsh has stagnated: ${state}, so A's products are less accurate, or less symmetric, than rtol asks. Raise rtol.`
      : `eigsh ran out of iterations: after ${iterations}, ${state}. Raise maxIterations, restart or rtol.`,
    result,
  );
}

function residualOf(space: Space, A: Operator, value: number, v: Vectors, r: Vectors): number {
  space.exchange([v], 1);
  A.applyShifted(v, r, { alpha: 1, beta: toComplex(-value), u: v, gamma: 0, w: v });
  return space.norm(r);
}

/** Makes the largest entry real and positive, whichever process has it. */
function fixPhase(space: Space, v: Vectors): void {
  const entries = space.entries(v, "read");
  const { data, offset, type } = entries;
  let [row, most] = [0, -1];
  for (let i = 0, p = offset; i < entries.rows; i++, p += type.parts) {
    const square = data[p] ** 2 + (type.isComplex ? data[p + 1] ** 2 : 0);
    if (square > most) [row, most] = [i, square];
  }
  const mine = toComplex(most < 0 ? 0 : entries.read(row, 0));
  const { first } = space.domain;
  const [, at, re, im] = space.gather([most, first + row, mine.re, mine.im]).reduce((a, b) => (b[0] > a[0] ? b : a));
  const size = Math.hypot(re, im);
  space.scale({ re: re / size, im: -im / size }, v, v);
  if (most >= 0 && at === first + row) space.entries(v, "write").write(row, 0, size);
}
