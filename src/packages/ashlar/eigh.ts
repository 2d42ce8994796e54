/** Hermitian eigenproblems. */

import type { HermitianProblem } from "../../algorithms/eigen/drivers.js";
import {
  eigenpairsOf,
  eigenpairsOfTridiagonal,
  eigenvaluesOf,
  tridiagonalFormOf,
} from "../../algorithms/eigen/drivers.js";
import type { HermitianPlan } from "../../algorithms/eigen/hermitian.js";
import { type EigenMethod, type Selection, selectAll } from "../../algorithms/eigen/tridiagonal.js";
import { checkChoice, checkInteger, checkKeys, describe } from "../../matrix/arguments.js";
import { ArgumentError, NonFiniteError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import { planEigh, tridiagonalJob } from "../../planning/methods/reduction.js";
import type { Options } from "../../planning/options.js";
import type { Plan } from "../../planning/plan.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import {
  type Combined,
  type Input,
  type MatrixOf,
  operand,
  requireSquare,
  type TypeOf,
  vectorOperand,
} from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import type { ChaseOption, ReductionOption } from "./arguments/reduction.js";
import { checkReduction } from "./arguments/reduction.js";

/** The eigenvalues at the positions from `from` up to `to` in ascending order, or those with low ≤ λ < high. */
export type Subset = { index: readonly [from: number, to: number] } | { value: readonly [low: number, high: number] };

export interface TridiagonalOptions extends Options {
  subset?: Subset;
  /**
   * By default "divide-and-conquer" with vectors, and "qr", in its root-free form, without. Each is the faster for its
   * case.
   */
  method?: "divide-and-conquer" | "qr";
}

export interface EighOptions<B extends Input = Input> extends TridiagonalOptions, ReductionOption, ChaseOption {
  /** A Hermitian positive definite matrix, for a generalized problem. */
  b?: B;
  /** With b: A·x = λ·B·x (1, the default), A·B·x = λ·x (2) or B·A·x = λ·x (3). */
  type?: 1 | 2 | 3;
}

export interface Eigh<M> {
  /** The eigenvalues, in ascending order. */
  values: Float64Array;
  /** Orthonormal columns; with b, in the inner product of B, or of B⁻¹ for type 3. */
  vectors: M;
}

/** A = Q·T·Qᴴ, where the real T has d on its diagonal and e on each side of it. */
export interface Tridiagonal<M> {
  d: Float64Array;
  e: Float64Array;
  Q: M;
}

const KEYS = ["b", "type", "subset", "method", "reduction", "chase"];

/**
 * Eigenvalues and eigenvectors of a Hermitian matrix. A plain matrix must be Hermitian up to rounding; of
 * `A.hermitian("lower")` only that triangle is read. The largest entry of each vector is real and positive.
 */
export function eigh<A extends Input, B extends Input = A>(A: A, options?: EighOptions<B>): Eigh<Combined<A, B>> {
  checkOptions("eigh", options, KEYS);
  const solver = solverOf(options?.method ?? "divide-and-conquer");
  const { problem, plan, method } = prepare("eigh", operand(A), options, true);
  return run(plan, eigenpairsOf, problem, method, solver) as Eigh<Combined<A, B>>;
}

/** The eigenvalues of `eigh` alone, in a fraction of its time. */
export function eigvalsh(A: Input, options?: EighOptions): Float64Array {
  checkOptions("eigvalsh", options, KEYS);
  const solver = solverOf(options?.method ?? "qr");
  const { problem, plan, method } = prepare("eigvalsh", operand(A), options, false);
  return run(plan, eigenvaluesOf, problem, method, solver);
}

/** The reduction of a Hermitian matrix to a real tridiagonal one. */
export function tridiagonalize<A extends Input>(
  A: A,
  options?: Options & ReductionOption & ChaseOption,
): Tridiagonal<MatrixOf<A, TypeOf<A>>> {
  checkOptions("tridiagonalize", options, ["reduction", "chase"]);
  const { problem, plan, method } = prepare("tridiagonalize", operand(A), options, true);
  return run(plan, tridiagonalFormOf, problem.A, method) as Tridiagonal<MatrixOf<A, TypeOf<A>>>;
}

/** `eigh` of the real matrix with d on its diagonal and e on each side of it, in double precision. */
export function eighTridiagonal(
  d: ArrayLike<number> | Matrix,
  e: ArrayLike<number> | Matrix,
  options?: TridiagonalOptions,
): Eigh<Matrix<"float64">> {
  checkOptions("eighTridiagonal", options, ["subset", "method"]);
  const [diagonal, beside] = [finiteVector("d", d), finiteVector("e", e)];
  const n = diagonal.length;
  if (beside.length !== Math.max(n - 1, 0)) {
    throw new ShapeError(`d has ${n} entries, so e needs ${Math.max(n - 1, 0)}, but it has ${beside.length}.`);
  }
  const [solver, select] = [solverOf(options?.method ?? "divide-and-conquer"), selectionOf(options?.subset, n)];
  const plan = planCall("eighTridiagonal", [], tridiagonalJob(n), options);
  return run(plan, eigenpairsOfTridiagonal, diagonal, beside, select, solver) as Eigh<Matrix<"float64">>;
}

/** Checks the problem, and plans its reduction. */
function prepare(
  routine: string,
  A: Operand,
  options: EighOptions | undefined,
  hasVectors: boolean,
): { problem: HermitianProblem; plan: Plan; method: HermitianPlan } {
  requireSquare(routine, A, " For another shape, use svd.");
  const { b, ...rest } = options ?? {};
  const B = b === undefined ? undefined : operand(b);
  if (B && (B.rows !== A.rows || B.cols !== A.cols)) {
    throw new ShapeError(`A is ${formatShape(A)}, so b must be too, but it is ${formatShape(B)}.`);
  }
  if (!B && rest.type !== undefined)
    throw new ArgumentError("type goes with b, the second matrix of a generalized problem.");
  const kind = checkChoice("type", rest.type ?? 1, [1, 2, 3]);
  const select = selectionOf(rest.subset, A.rows);
  const operands = B ? [A, B] : [A];
  checkReduction(routine, rest, operands);
  const share = hasVectors ? shareOf(rest.subset, A.rows) : undefined;
  return { problem: { A, B, kind, select }, ...planEigh(routine, operands, share, options && rest) };
}

/** The share of the spectrum that a valid subset selects, or 1 if that is not known beforehand. */
function shareOf(subset: { index?: readonly number[]; value?: unknown } | undefined, n: number): number {
  return subset?.index && n > 0 ? (subset.index[1] - subset.index[0]) / n : 1;
}

function solverOf(method: unknown): EigenMethod {
  return checkChoice("method", method, ["divide-and-conquer", "qr"]);
}

function selectionOf(subset: Subset | undefined, n: number): Selection {
  if (subset === undefined) return selectAll;
  checkKeys("subset", subset, ["index", "value"]);
  const { index, value } = subset as { index?: unknown; value?: unknown };
  const range = index ?? value;
  if ((index === undefined) === (value === undefined) || !Array.isArray(range) || range.length !== 2) {
    throw new ArgumentError("subset must be { index: [from, to] } or { value: [low, high] }.");
  }
  const [low, high] = range;
  if (index !== undefined) {
    const from = checkInteger("The start of subset.index", low, 0, n);
    const to = checkInteger("The end of subset.index", high, from, n);
    return () => [from, to];
  }
  if (!(typeof low === "number" && typeof high === "number" && low <= high)) {
    throw new ArgumentError(
      `subset.value must be two numbers in ascending order, not ${describe(low)} and ${describe(high)}.`,
    );
  }
  const countBelow = (values: Float64Array, limit: number): number => values.filter((x) => x < limit).length;
  return (values) => [countBelow(values, low), countBelow(values, high)];
}

function finiteVector(name: string, source: unknown): Float64Array {
  const v = vectorOperand(source);
  if (!(v instanceof Matrix) || v.type.isComplex) throw new ArgumentError(`${name} must be a real vector in memory.`);
  if (Math.min(v.rows, v.cols) > 1) throw new ShapeError(`${name} must be a vector, but is ${formatShape(v)}.`);
  const entries = Float64Array.from(v.toTypedArray());
  const at = entries.findIndex((x) => !Number.isFinite(x));
  if (at >= 0) throw new NonFiniteError(`${name} has ${entries[at]} at position ${at}. Replace or remove it first.`);
  return entries;
}
