/** The drivers of `svd` and of the routines built on it. Each works on whichever of A and Aᵀ is tall. */

import { ONE, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import type { Tiles } from "../../tasks/tiles.js";
import { multiply } from "../blas/multiply.js";
import { largest, reduceRows } from "../blas/norms.js";
import { fixPhases } from "../columns.js";
import { requireFinite } from "../solving/inspect.js";
import { requireFiniteInverse } from "../systems/linear-system.js";
import type { SvdMethod, SvdPlan } from "./decompose.js";
import { decompose, singularValues } from "./decompose.js";
import { cutFor, normalizedValues, nullVectors, numericalRank, pseudoinverseFactors } from "./truncated.js";

/** Checks that A is finite, and returns whichever of A and Aᵀ is tall, with a plan that has its largest entry. */
export function tallOf(flow: TaskFlow, A: Operand, method: SvdMethod): { tall: Tiles; plan: SvdPlan } {
  const input = flow.input(A);
  const tall = A.rows < A.cols ? input.T : input;
  const maxima = reduceRows(flow, "max", tall.T);
  requireFinite(flow, input, "A", maxima);
  return { tall, plan: { size: largest(maxima), ...method } };
}

/** @param isFull U and Vh are square. */
export function svdOf(
  flow: TaskFlow,
  A: Operand,
  method: SvdMethod,
  isFull: boolean,
): { U: Operand; s: Float64Array; Vh: Operand } {
  const { tall, plan } = tallOf(flow, A, method);
  const { type, height: m, width: n } = tall;
  const factors = [flow.output(type, m, isFull ? m : n, "column"), flow.output(type, n, n, "column")];
  const s = decompose(flow, tall, plan, factors[0], factors[1]);
  const [U, W] = A.rows < A.cols ? factors.reverse() : factors;
  fixPhases(flow, U, W.slice(0, W.height, 0, n));
  return { U: flow.keep(U), s, Vh: flow.keep(W).T };
}

export function singularValuesOf(flow: TaskFlow, A: Operand, method: SvdMethod): Float64Array {
  const { tall, plan } = tallOf(flow, A, method);
  return singularValues(flow, tall, plan);
}

/** The singular values of A times the `normalizer` of its largest entry, which are always in range. */
export function normalizedValuesOf(flow: TaskFlow, A: Operand, method: SvdMethod): Float64Array {
  const { tall, plan } = tallOf(flow, A, method);
  return normalizedValues(flow, tall, plan);
}

export function rankOf(flow: TaskFlow, A: Operand, method: SvdMethod, rcond: number | undefined): number {
  const { tall, plan } = tallOf(flow, A, method);
  return numericalRank(flow, tall, plan, cutFor(tall, rcond));
}

export function pseudoinverseOf(flow: TaskFlow, A: Operand, method: SvdMethod, rcond: number | undefined): Operand {
  const { tall, plan } = tallOf(flow, A, method);
  const [left, right] = pseudoinverseFactors(flow, tall, plan, cutFor(tall, rcond));
  const P = flow.output(A.type, A.cols, A.rows, "row");
  multiply(flow, ONE, left, right.H, ZERO, A.rows < A.cols ? P.T : P);
  requireFiniteInverse(flow, P);
  return flow.keep(P);
}

export function nullSpaceOf(flow: TaskFlow, A: Operand, method: SvdMethod, rcond: number | undefined): Operand {
  const { tall, plan } = tallOf(flow, A, method);
  return flow.keep(nullVectors(flow, tall, A.rows < A.cols, plan, cutFor(tall, rcond)));
}
