/** What the iterative solvers of A·x = b share: their arguments, their scaling and their results. */

import { normalizer } from "../../algorithms/blas/norms.js";
import { checkChoice, checkInteger } from "../../matrix/arguments.js";
import { ArgumentError, AshlarError, NonFiniteError, ShapeError } from "../../matrix/errors.js";
import { formatScalar, formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import { type DType, float64, promote, type ScalarType } from "../../matrix/scalar.js";
import type { Options } from "../../planning/options.js";
import { finished } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { Operand } from "../../tasks/operand.js";
import { type Input, requireRightHandSide, shapedLike, vectorOperand } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import type { Domain } from "./domain.js";
import { type Method, solveByCorrections } from "./krylov/corrections.js";
import { type AnyFunction, functionPreconditioner } from "./operators/functions.js";
import type { Operator, Preconditioner } from "./operators/operator.js";
import { type Binding, PRECONDITIONERS, preconditionerFor } from "./operators/preconditioners.js";
import {
  checkTolerance,
  operatorOf,
  type Problem,
  problemOf,
  progressByResidual,
  solving,
  type VectorFunction,
} from "./problem.js";
import type { Space } from "./space.js";
import { largestOf } from "./storage/inspect.js";

export interface IterativeOptions<D extends DType = DType> extends Options {
  /** The ‖b − A·x‖ / ‖b‖ to reach: 10⁻⁸ by default, or 10⁻⁴ in single precision. */
  rtol?: number;
  /** The most products with A, over all restarts. By default ten times the size, and at least 1000. */
  maxIterations?: number;
  /** The first guess. */
  x0?: Input;
  /** The diagonal, incomplete Cholesky, ILU(0), or a function that applies an approximate inverse of A. */
  preconditioner?: "none" | "jacobi" | "ic" | "ilu" | VectorFunction<D>;
  /** "mixed" iterates in single precision and refines in double, to the same `rtol`. */
  precision?: "full" | "mixed";
}

export interface Solution<X = Float64Array> {
  x: X;
  iterations: number;
  /** ‖b − A·x‖ / ‖b‖, computed from x. */
  residual: number;
  /**
   * The residual of the first guess, and then the method's estimate after each iteration. On success the last is
   * `residual`.
   */
  history: number[];
}

/** @internal */
export interface Solver {
  readonly routine: string;
  readonly isDefinite: boolean;
  readonly advice: string;
  readonly halo?: { depth: number; isExactDepth: boolean };
  /** An error that says why the solver cannot take this matrix, if it cannot. */
  checkMatrix?(space: Space, A: Operator): AshlarError | undefined;
  method(space: Space, A: Operator, M: Preconditioner | undefined): Method;
  /** Further fields of the result. */
  report?(): object;
}

const KEYS = ["rtol", "maxIterations", "x0", "preconditioner", "precision"];

/** The options left out of the signature that ranks compare. They need not agree on these, or do so in another way. */
const UNCOMPARED_KEYS = ["threads", "onProgress", "trace", "x0"];

type AnyOptions = Omit<IterativeOptions, "preconditioner"> & { preconditioner?: unknown };

/** @internal */
export function checkIterativeOptions(routine: string, options: AnyOptions | undefined, keys: readonly string[]): void {
  checkOptions(routine, options, [...KEYS, ...keys]);
}

/** @internal */
export function solveIteratively<Result>(solver: Solver, A: unknown, b: unknown, options: AnyOptions = {}): Result {
  const { result, failure } = traced(options, () => attempt(solver, A, b, options));
  if (failure) throw Object.assign(failure, { result });
  return result as Result;
}

function attempt(
  solver: Solver,
  A: unknown,
  b: unknown,
  options: AnyOptions,
): { result: object; failure?: AshlarError } {
  const { routine } = solver;
  const B = vectorOperand(b);
  const guess = options.x0 === undefined ? undefined : vectorOperand(options.x0);
  const problem = problemOf(routine, A, B.rows, options, solver.halo);
  const { domain } = problem;
  checkShapes(routine, domain.size, B, guess);
  let type = promote(problem.type ?? B.type, B.type);
  if (guess?.type.isComplex) type = type.complex;
  const rtol = checkTolerance(options.rtol ?? (type.precision === 8 ? 1e-8 : 1e-4));
  const maxIterations = checkInteger("maxIterations", options.maxIterations ?? Math.max(10 * domain.size, 1000), 0);
  const isMixed = checkChoice("precision", options.precision ?? "full", ["full", "mixed"]) === "mixed";
  if (isMixed && (type.precision === 4 || !domain.entries)) {
    throw new ArgumentError('precision: "mixed" needs the entries of A, in memory, and a problem in double precision.');
  }
  const [rightSide, start] = [finiteRows(domain, B, "b"), guess && finiteRows(domain, guess, "x0")];
  const binding = bindingOf(solver, problem, type, options.preconditioner);

  const decisive = Object.entries(options).filter(
    ([key, value]) => value !== undefined && !UNCOMPARED_KEYS.includes(key),
  );
  const signature = `${routine}(${type.name}, ${guess ? "x0, " : ""}${typeof options.preconditioner}, ${typeof options.trace}, ${JSON.stringify(decisive.sort())})`;
  // Where the entries are at hand, even a problem in single precision has its true residual computed in double.
  const checkedIn = domain.entries ? promote(type, float64) : type;
  const precision = { type: checkedIn, isMixed: isMixed || type !== checkedIn };
  const { own, failure, ...progress } = solving(signature, problem, precision, options, (space) => {
    const operator = operatorOf(problem, space);
    // The system that is solved is (σ·A)·(x·τ/σ) = τ·b.
    const tau = normalizer(space.largest(largestOf(rightSide.data)), checkedIn);
    const [scaled, x] = [space.vectors(), space.vectors()];
    space.write(scaled, rightSide);
    space.scale(tau, scaled, scaled);
    const rescale = (direction: 1 | -1): void => {
      // In halves, since the whole factor may be out of range where the result is not.
      const exponent = direction * (Math.log2(tau) - Math.log2(operator.scale));
      for (const half of [exponent >> 1, exponent - (exponent >> 1)]) if (half !== 0) space.scale(2 ** half, x, x);
    };
    if (start) {
      space.write(x, start.type.precision > type.precision ? start.astype(type.name) : start);
      rescale(1);
    }
    const methodIn = (inner: ScalarType, isFirst: boolean) => (): Method | AshlarError => {
      const error = isFirst ? solver.checkMatrix?.(space, operator) : undefined;
      if (error || binding instanceof AshlarError) return error ?? (binding as AshlarError);
      const there = space.in(inner);
      return solver.method(there, there === space ? operator : operatorOf(problem, there), binding?.(there));
    };
    const progress = solveByCorrections({
      ...{ routine, space, A: operator, b: scaled, x, hasGuess: start !== undefined, type, rtol, maxIterations },
      methods: (isMixed ? [type.single, type] : [type]).map((inner, i) => methodIn(inner, i === 0)),
      advice: solver.advice,
      onResidual: progressByResidual(rtol, options),
    });
    const isZero = space.norm(x) === 0;
    rescale(-1);
    const own = space.read(x, type);
    const size = space.largest(largestOf(own.toTypedArray()));
    const isInRange = isZero || (size >= type.tiny && size < Infinity);
    const outOfRange = (): AshlarError =>
      new NonFiniteError(`The solution is out of the range of ${type.name}. Scale b.`);
    return { ...progress, own, failure: progress.failure ?? (isInRange ? undefined : outOfRange()) };
  });

  const result = { x: shapedLike(domain.assemble(own, B), b), ...progress, ...solver.report?.() };
  return failure ? { result, failure } : finished(options, { result });
}

function checkShapes(routine: string, n: number, B: Operand, guess: Operand | undefined): void {
  requireRightHandSide({ rows: n, cols: n }, B);
  if (B.cols !== 1)
    throw new ShapeError(`${routine} takes one right-hand side, but b is ${formatShape(B)}. Solve for each column.`);
  if (guess && (guess.rows !== n || guess.cols !== 1))
    throw new ShapeError(`A is ${n}×${n}, but x0 is ${formatShape(guess)}.`);
}

/** This process's rows of a vector, in an array that holds nothing else. */
function finiteRows(domain: Domain, X: Operand, name: string): Matrix {
  const rows = domain.ownRows(X);
  return domain.together(() => {
    const own = Matrix.fromArray(rows.toTypedArray(), rows.rows, 1, { dtype: rows.dtype });
    if (Number.isFinite(largestOf(own.data))) return own;
    const i = Math.floor(own.data.findIndex((x) => !Number.isFinite(x)) / own.type.parts);
    throw new NonFiniteError(`${name} has ${formatScalar(own.read(i, 0))} at row ${domain.first + i}. Replace it.`);
  });
}

/**
 * Makes the preconditioner. If the matrix does not allow it, the error is returned and not thrown, because it matters
 * only if there is something to solve.
 */
function bindingOf(
  solver: Solver,
  problem: Problem,
  type: ScalarType,
  given: unknown = "none",
): Binding | AshlarError | undefined {
  if (typeof given === "function") return (space) => functionPreconditioner(space, given as AnyFunction, type);
  const name = checkChoice("preconditioner, unless it is a function,", given, PRECONDITIONERS);
  if (name === "none") return undefined;
  const { domain, scale } = problem;
  const { entries } = domain;
  if (!entries) {
    throw new ArgumentError(
      `The ${name} preconditioner needs the entries of A. Pass a SparseMatrix, or a function as the preconditioner.`,
    );
  }
  try {
    return domain.together(() => preconditionerFor(name, domain, entries, scale, solver.isDefinite));
  } catch (thrown) {
    if (thrown instanceof AshlarError && thrown.code !== "resource") return thrown;
    throw thrown;
  }
}
