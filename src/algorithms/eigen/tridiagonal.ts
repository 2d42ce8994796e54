/** The eigenproblem of a real tridiagonal matrix, by either method and for any subset. */

import { NonFiniteError } from "../../matrix/errors.js";
import type { ScalarType } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { tridiagonalValues } from "../../tile/condensed/root-free.js";
import { copy } from "../blas/elementwise.js";
import { arrangeColumns } from "../columns.js";
import { divideAndConquer } from "../divide/divide.js";
import { tridiagonalProblem } from "../divide/problems.js";
import { eigenvectorsByQr } from "./implicit-qr.js";

export type EigenMethod = "divide-and-conquer" | "qr";

/**
 * Selects eigenvalues: given all of them in ascending order, it returns the half-open range of those that are wanted.
 */
export type Selection = (ascending: Float64Array) => readonly [from: number, to: number];

export const selectAll: Selection = ({ length }) => [0, length];

/** The diagonals of the matrix after scaling it away from overflow, and the function that unscales its eigenvalues. */
export interface ScaledTridiagonal {
  readonly d: Float64Array;
  readonly e: Float64Array;
  readonly unscale: (value: number) => number;
}

export function valuesOfTridiagonal({ d, e, unscale }: ScaledTridiagonal, select: Selection): Float64Array {
  const values = tridiagonalValues(d, e).map(unscale);
  return inRange(values.slice(...select(values)));
}

/** The eigenvalues by divide and conquer. The last merge forms no vectors, but the earlier ones still need theirs. */
export function valuesByDividing(
  flow: TaskFlow,
  T: ScaledTridiagonal,
  type: ScalarType,
  select: Selection,
): Float64Array {
  if (T.d.length === 0) return T.d;
  const goal = { select: (values: Float64Array) => chosen(values, T, select), isComplete: false, allocate: () => [] };
  return inRange(
    divideAndConquer(flow, tridiagonalProblem(T.d, T.e, type.epsilon), type.real, goal).values.map(T.unscale),
  );
}

function chosen(values: Float64Array, { unscale }: ScaledTridiagonal, select: Selection): number[] {
  const order = Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
  return order.slice(...select(Float64Array.from(order, (j) => unscale(values[j]))));
}

/** The selected eigenvalues, and their vectors in an output of `type`. */
export function solveTridiagonal(
  flow: TaskFlow,
  T: ScaledTridiagonal,
  type: ScalarType,
  method: EigenMethod,
  select: Selection,
): { values: Float64Array; Z: Tiles } {
  const { d, e, unscale } = T;
  const n = d.length;
  const choose = (values: Float64Array): number[] => chosen(values, T, select);
  const allocate = (count: number): Tiles => flow.output(type, n, count, "column");
  if (n === 0) return { values: d, Z: allocate(0) };
  if (method === "divide-and-conquer") {
    const goal = { select: choose, isComplete: select === selectAll, allocate: (count: number) => [allocate(count)] };
    const { values, vectors } = divideAndConquer(flow, tridiagonalProblem(d, e, type.epsilon), type.real, goal);
    return { values: inRange(values.map(unscale)), Z: vectors[0] };
  }
  const all = flow.temporary(type.real, n, n);
  const values = eigenvectorsByQr(flow, d, e, all);
  const wanted = choose(values);
  const Z = allocate(wanted.length);
  arrangeColumns(flow, all, wanted);
  copy(flow, all.slice(0, n, 0, wanted.length), Z);
  flow.endStage("implicit QR");
  return { values: inRange(Float64Array.from(wanted, (j) => unscale(values[j]))), Z };
}

export function inRange(values: Float64Array): Float64Array {
  if (values.every(Number.isFinite)) return values;
  throw new NonFiniteError("The largest values of this decomposition overflow float64. Scale the matrix down.");
}
