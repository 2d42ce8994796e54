/** What callers pass as the matrix of a sparse solver. */

import { normalizer } from "../../algorithms/blas/norms.js";
import { checkInteger, describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { MatrixLike, Vector } from "../../matrix/matrix.js";
import { type DType, type Promote, type ScalarType, scalarType } from "../../matrix/scalar.js";
import type { Sparse } from "../../matrix/sparse.js";
import type { Options } from "../../planning/options.js";
import { run } from "../../planning/run.js";
import { cutRows, planOnBlocks } from "../../planning/sparse.js";
import { type Input, requireSquare, type TypeOf } from "../ashlar/arguments/operands.js";
import { StoredMatrix } from "../ashlar/arguments/stored.js";
import { matmul } from "../ashlar/arithmetic.js";
import { DOMAIN, type Domain, isDistributedSparse, LARGEST, wholeDomain } from "./domain.js";
import { type AnyFunction, functionOperator } from "./operators/functions.js";
import { matrixOperator } from "./operators/matrix.js";
import type { Operator } from "./operators/operator.js";
import { Space } from "./space.js";
import { recognizeSparse, SparseMatrix } from "./sparse-matrix.js";
import { largestPart, requireFiniteEntries } from "./storage/inspect.js";

/**
 * A function of a vector x. It returns its result, or fills `y`, which starts as zeros, and returns nothing. Both
 * arrays are reused by later calls.
 */
// biome-ignore lint/suspicious/noConfusingVoidType: a function with no return statement must fit
export type VectorFunction<D extends DType = "float64"> = (x: Vector<D>, y: Vector<D>) => MatrixLike | void;

/** A square matrix that is known only by its product with a vector. */
export interface LinearOperator<D extends DType = "float64"> {
  readonly size: number;
  /** By default that of b, or float64. */
  readonly dtype?: D;
  readonly apply: VectorFunction<D>;
}

/** A matrix that has entries. */
export type Explicit = Sparse | Input;

/** A function, or an operator of type D. Its vectors are also wide enough for a right-hand side of type E. */
export type MatrixFree<D extends DType, E extends DType> =
  BareFunction<E> | (Omit<LinearOperator<D>, "apply"> & Pick<LinearOperator<Promote<D, E>>, "apply">);

/**
 * A plain function. It redeclares `apply`, because the one that all functions inherit would keep TypeScript from
 * inferring the parameters of an operator's `apply`.
 */
interface BareFunction<D extends DType> {
  (...vectors: Parameters<VectorFunction<D>>): ReturnType<VectorFunction<D>>;
  readonly apply: object;
}

/** The type of A's entries, or D for a matrix-free argument, which leaves the parameter A at its bound. */
export type TypeOfSquare<A, D extends DType> = Explicit extends A ? D : TypeOf<A>;

/** @internal */
export interface Problem {
  readonly domain: Domain;
  /** The type of A, unless A is a function that does not declare one. */
  readonly type?: ScalarType;
  readonly callback?: AnyFunction;
  /** The power of two by which A's entries are scaled, if it has entries. */
  readonly scale: number;
}

/** Entries within this factor of 1 are used as they are. */
const MODERATE = 2 ** 12;

/** A solver is expected to make about this many passes over its matrix. */
const USUAL_PASSES = 100;

/**
 * @internal
 * @param size The order of A if it is a bare function, which has no size of its own.
 * @param halo The levels that are wanted under MPI.
 */
export function problemOf(
  routine: string,
  A: unknown,
  size: number | undefined,
  options: Options | undefined,
  halo: { depth: number; isExactDepth: boolean } = { depth: 1, isExactDepth: true },
): Problem {
  if (typeof A === "function") {
    if (size !== undefined) return { domain: wholeDomain(size), callback: A as AnyFunction, scale: 1 };
    throw new ArgumentError(`${routine} cannot tell the size of a function. Pass { size, apply } instead.`);
  }
  if (typeof (A as LinearOperator | undefined)?.apply === "function") {
    const operator = A as LinearOperator<DType>;
    const domain = wholeDomain(checkInteger("The operator's size", operator.size, 0));
    const type = operator.dtype === undefined ? undefined : scalarType(operator.dtype);
    return { domain, type, callback: (x, y) => operator.apply(x, y), scale: 1 };
  }
  if (A instanceof StoredMatrix) {
    requireSquare(routine, A);
    const callback = (x: Input): unknown => {
      const y: unknown = matmul(A, x, { threads: options?.threads });
      return y instanceof StoredMatrix ? y.gather() : y;
    };
    return { domain: wholeDomain(A.rows), type: A.type, callback, scale: 1 };
  }
  if (isDistributedSparse(A)) {
    const domain = A[DOMAIN](halo.depth, halo.isExactDepth);
    return { domain, type: domain.entries?.type, scale: scaleFor(A[LARGEST](), domain.entries?.type as ScalarType) };
  }
  const { csr } = recognizeSparse(A) ?? SparseMatrix.fromDense(A as MatrixLike);
  requireSquare(routine, csr);
  requireFiniteEntries(csr);
  return { domain: wholeDomain(csr.rows, csr), type: csr.type, scale: scaleFor(largestPart(csr), csr.type) };
}

function scaleFor(largest: number, type: ScalarType): number {
  return largest < MODERATE && largest > 1 / MODERATE ? 1 : normalizer(largest, type);
}

/** @internal Runs a solver, in every process that has a part of the problem. */
export function solving<T>(
  signature: string,
  { domain }: Problem,
  { type, isMixed }: { type: ScalarType; isMixed?: boolean },
  options: Options | undefined,
  body: (space: Space) => T,
): T {
  const [rows] = domain.levels;
  const cuts = cutRows(rows, domain.entries?.rowStarts, options);
  const visits = USUAL_PASSES * (rows + (domain.entries?.rowStarts[rows] ?? 0));
  return domain.collectively(signature, () => {
    const plan = planOnBlocks(signature.split("(")[0], { type, visits, isMixed }, cuts.length - 1, options);
    return run(plan, (flow) => body(new Space(flow, type, domain, cuts)));
  });
}

/** @internal */
export function operatorOf({ domain, callback, scale }: Problem, space: Space): Operator {
  return domain.entries
    ? matrixOperator(space, domain.entries, scale)
    : functionOperator(space, callback as AnyFunction);
}

/** @internal Turns a falling residual into the caller's rising fraction. */
export function progressByResidual(rtol: number, options: Options | undefined): (residual: number) => void {
  let reported = 0;
  return (residual) => {
    const fraction = Math.min(Math.log(residual) / Math.log(Math.max(rtol, Number.EPSILON)), 0.99);
    if (!(fraction >= reported + 0.005)) return;
    reported = fraction;
    options?.onProgress?.(fraction);
  };
}

/** @internal */
export function checkTolerance(rtol: unknown): number {
  if (typeof rtol === "number" && rtol >= 0 && rtol < Infinity) return rtol;
  throw new ArgumentError(`rtol must be a number of at least 0, but is ${describe(rtol)}.`);
}
