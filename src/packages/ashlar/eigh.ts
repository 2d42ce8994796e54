/** Hermitian eigenproblems. */

import { fillIdentity } from "../../algorithms/blas/elementwise.js";
import { normalizer } from "../../algorithms/blas/norms.js";
import { fixPhases } from "../../algorithms/columns.js";
import { reduceHermitian } from "../../algorithms/eigen/hermitian.js";
import {
  type EigenMethod,
  inRange,
  type Selection,
  selectAll,
  solveTridiagonal,
  valuesByDividing,
  valuesOfTridiagonal,
} from "../../algorithms/eigen/tridiagonal.js";
import type { Reduction } from "../../algorithms/reduce/condensed.js";
import { checkChoice, checkInteger, checkKeys, describe } from "../../matrix/arguments.js";
import { ArgumentError, NonFiniteError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { Matrix } from "../../matrix/matrix.js";
import { float64, promote, type ScalarType } from "../../matrix/scalar.js";
import type { Job } from "../../planning/job.js";
import { type Keep, type Operand, run } from "../../planning/run.js";
import type { TaskFlow } from "../../tasks/flow.js";
import {
  type Combined,
  type Input,
  type MatrixOf,
  operand,
  requireSquare,
  type TypeOf,
  vectorOperand,
} from "./arguments/operands.js";
import { checkOptions, type Options } from "./arguments/options.js";
import { type ChaseOption, chasingOf, isAt, type ReductionOption, reductionOf } from "./arguments/reduction.js";

/** The eigenvalues at the positions from `from` up to `to` in ascending order, or those with low ≤ λ < high. */
export type Subset = { index: readonly [from: number, to: number] } | { value: readonly [low: number, high: number] };

export interface TridiagonalOptions extends Options {
  subset?: Subset;
  /** By default "divide-and-conquer" with vectors, and "qr", in its root-free form, without. Each is the faster there. */
  method?: "divide-and-conquer" | "qr";
}

export interface EighOptions<B extends Input = Input> extends TridiagonalOptions, ReductionOption, ChaseOption {
  /** A Hermitian positive definite matrix, for a generalized problem. */
  b?: B;
  /** With b: A·x = λ·B·x (1, the default), A·B·x = λ·x (2) or B·A·x = λ·x (3). */
  type?: 1 | 2 | 3;
}

export interface Eigh<M> {
  /** They ascend. */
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
  const method = methodOf(options);
  return withReduced("eigh", operand(A), options, true, (flow, keep, reduced, type, select) => {
    const { values, Z } = solveTridiagonal(flow, reduced, type, method, select);
    reduced.transform(Z);
    fixPhases(flow, Z);
    return { values, vectors: keep(Z) as Combined<A, B> };
  });
}

/** The eigenvalues of `eigh` alone, in a fraction of its time. */
export function eigvalsh(A: Input, options?: EighOptions): Float64Array {
  checkOptions("eigvalsh", options, KEYS);
  const isDivided = options?.method !== undefined && methodOf(options) === "divide-and-conquer";
  return withReduced("eigvalsh", operand(A), options, false, (flow, _, reduced, type, select) => {
    const values = isDivided ? valuesByDividing(flow, reduced, type, select) : valuesOfTridiagonal(reduced, select);
    flow.endStage("eigenvalues");
    return values;
  });
}

/** The reduction of a Hermitian matrix to a real tridiagonal one. */
export function tridiagonalize<A extends Input>(
  A: A,
  options?: Options & ReductionOption & ChaseOption,
): Tridiagonal<MatrixOf<A, TypeOf<A>>> {
  checkOptions("tridiagonalize", options, ["reduction", "chase"]);
  return withReduced("tridiagonalize", operand(A), options, true, (flow, keep, { d, e, unscale, transform }, type) => {
    const Q = flow.output(type, d.length, d.length, "column");
    fillIdentity(flow, Q);
    transform(Q);
    return { d: inRange(d.map(unscale)), e: inRange(e.map(unscale)), Q: keep(Q) as MatrixOf<A, TypeOf<A>> };
  });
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
  const [method, select] = [methodOf(options), selectionOf(options?.subset, n)];
  const size = [diagonal, beside].reduce((most, x) => x.reduce((a, b) => Math.max(a, Math.abs(b)), most), 0);
  const factor = normalizer(size, float64);
  const scaled = {
    d: diagonal.map((x) => x * factor),
    e: beside.map((x) => x * factor),
    unscale: (x: number) => x / factor,
  };
  return run("eighTridiagonal", [], jobOf("eigenvectors", float64, n, 2 / 3), options, (flow, keep) => {
    const { values, Z } = solveTridiagonal(flow, scaled, float64, method, select);
    fixPhases(flow, Z);
    return { values, vectors: keep(Z) as Matrix<"float64"> };
  });
}

function withReduced<T>(
  routine: string,
  A: Operand,
  options: EighOptions | undefined,
  hasVectors: boolean,
  body: (
    flow: TaskFlow,
    keep: Keep,
    reduced: ReturnType<typeof reduceHermitian>,
    type: ScalarType,
    select: Selection,
  ) => T,
): T {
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
  const type = promote(A.type, (B ?? A).type);
  const reduction = reductionOf(routine, rest, operands, "hermitian", hasVectors);
  const chasing = chasingOf(rest, reduction);
  const share = hasVectors ? shareOf(rest.subset, A.rows) : undefined;
  const job = subsetJob(type, A.rows, reduction, share, B !== undefined);
  return run(routine, operands, job, options && rest, (flow, keep) => {
    const plan = { type, reduction, hasVectors, isOutOfCore: isAt("disk", operands), chasing };
    return body(flow, keep, reduceHermitian(flow, flow.input(A), B && { B: flow.input(B), kind }, plan), type, select);
  });
}

/** The multiplications of each stage, in units of n³. */
const CUBES = {
  "one-stage": 2 / 3,
  "two-stage": 0.9,
  halves: 1 / 3,
  lastMerge: 3 / 4,
  backTransformation: 1,
  generalized: 7 / 6,
};

/** @internal A problem of order n, with the vectors of this `share` of the spectrum if there is one. */
export function subsetJob(
  type: ScalarType,
  n: number,
  reduction: Reduction,
  share?: number,
  isGeneralized: boolean = false,
): Job {
  const cubes = CUBES[reduction] + (isGeneralized ? CUBES.generalized : 0);
  if (share === undefined) return jobOf("eigenvalues", type, n, cubes);
  const back = (reduction === "one-stage" ? 1 : 2) * CUBES.backTransformation;
  return jobOf("eigenvectors", type, n, cubes + CUBES.halves + share * (CUBES.lastMerge + back));
}

/** How much of the spectrum a valid subset has, as far as that is known beforehand. */
function shareOf(subset: { index?: readonly number[]; value?: unknown } | undefined, n: number): number {
  return subset?.index && n > 0 ? (subset.index[1] - subset.index[0]) / n : 1;
}

/** @param cubes The multiplications, in units of n³. */
function jobOf(kind: Job["kind"], type: ScalarType, n: number, cubes: number): Job {
  const span = { rows: Infinity, tiles: 0 };
  return {
    kind,
    type,
    extents: [n, n],
    products: cubes * n ** 3,
    visits: 4 * n * n,
    span,
    spareColumns: 3,
  };
}

function methodOf(options: TridiagonalOptions | undefined): EigenMethod {
  return checkChoice("method", options?.method ?? "divide-and-conquer", ["divide-and-conquer", "qr"]);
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
