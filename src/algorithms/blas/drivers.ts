/**
 * The drivers of arithmetic. Each takes operands wherever they are stored, and returns a result that is stored
 * likewise.
 */

import { padded, productBand } from "../../matrix/band.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { Complex, ScalarType } from "../../matrix/scalar.js";
import { ONE, promote, ZERO } from "../../matrix/scalar.js";
import type { Structure } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import { bandOfResult } from "../../tasks/operand.js";
import { add, copy, fetchDiagonal, inType, scale } from "./elementwise.js";
import { multiply } from "./multiply.js";
import type { EntrywiseNorm } from "./norms.js";
import { normOf } from "./norms.js";

/** α·A. */
export function multipleOf(flow: TaskFlow, alpha: Complex, A: Operand, type: ScalarType): Operand {
  const Y = flow.output(type, A.rows, A.cols, A.order, bandOfResult(A));
  scale(flow, alpha, flow.input(A), Y);
  return flow.keep(Y);
}

/** A + α·B. */
export function sumOf(flow: TaskFlow, A: Operand, alpha: Complex, B: Operand): Operand {
  const C = flow.output(promote(A.type, B.type), A.rows, A.cols, A.order, bandOfResult(A, B));
  add(flow, flow.input(A), alpha, flow.input(B), C);
  return flow.keep(C);
}

/** @param isFetched The product is wanted in memory, wherever the operands are. */
export function productOf(flow: TaskFlow, A: Operand, B: Operand, isFetched: boolean): Operand {
  const type = promote(A.type, B.type);
  const left = inType(flow, flow.input(A), type);
  const right = inType(flow, flow.input(B), type);
  const C = isFetched
    ? flow.result(type, A.rows, B.cols, "row")
    : flow.output(type, A.rows, B.cols, "row", bandOfResult(A, B) && productBand(A.shown, B.shown));
  multiply(flow, ONE, left, right, ZERO, C);
  return flow.keep(C);
}

export function storedDiagonalOf(flow: TaskFlow, A: Operand): Matrix {
  return fetchDiagonal(flow, flow.input(A));
}

export function entrywiseNormOf(flow: TaskFlow, A: Operand, kind: EntrywiseNorm): number {
  return normOf(flow, flow.input(A), kind);
}

/** A copy with no structure. */
export function copyIn(flow: TaskFlow, A: Operand, type: ScalarType): Operand {
  const Y = flow.output(type, A.rows, A.cols, A.order, bandOfResult(A));
  copy(flow, flow.input(A), Y);
  return flow.keep(Y);
}

/** A copy of a triangle of A's top left corner. */
export function triangleOf(flow: TaskFlow, A: Operand, structure: Structure, rows: number, cols: number): Operand {
  const Y = flow.output(A.type, rows, cols, A.order, bandOfResult(A.as(structure)));
  copy(flow, flow.input(A).slice(0, rows, 0, cols).as(structure), Y);
  return flow.keep(Y);
}

/** Gathers all the entries of A into this process's memory, as a band if A is one. */
export function gathered(flow: TaskFlow, A: Operand): Matrix {
  const band = bandOfResult(A);
  const whole = flow.result(A.type, A.rows, A.cols, "row", band && padded(band, flow.tileSize));
  copy(flow, flow.input(A), whole);
  return band ? flow.fetch(whole).clone() : flow.fetch(whole);
}
