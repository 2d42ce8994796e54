/** The drivers of `eigh`, `eigvalsh`, `tridiagonalize` and `eighTridiagonal`. */

import { float64 } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import { fillIdentity } from "../blas/elementwise.js";
import { largest, normalizer } from "../blas/norms.js";
import { fixPhases } from "../columns.js";
import type { HermitianPlan, Pencil } from "./hermitian.js";
import { reduceHermitian } from "./hermitian.js";
import type { EigenMethod, Selection } from "./tridiagonal.js";
import { inRange, solveTridiagonal, valuesByDividing, valuesOfTridiagonal } from "./tridiagonal.js";

export interface HermitianProblem {
  readonly A: Operand;
  /** The second matrix of a generalized problem, and the type of that problem. */
  readonly B: Operand | undefined;
  readonly kind: Pencil["kind"];
  readonly select: Selection;
}

interface Eigenpairs {
  readonly values: Float64Array;
  readonly vectors: Operand;
}

export function eigenpairsOf(
  flow: TaskFlow,
  problem: HermitianProblem,
  plan: HermitianPlan,
  solver: EigenMethod,
): Eigenpairs {
  const reduced = reduce(flow, problem, plan);
  const { values, Z } = solveTridiagonal(flow, reduced, plan.type, solver, problem.select);
  reduced.transform(Z);
  fixPhases(flow, Z);
  return { values, vectors: flow.keep(Z) };
}

export function eigenvaluesOf(
  flow: TaskFlow,
  problem: HermitianProblem,
  plan: HermitianPlan,
  solver: EigenMethod,
): Float64Array {
  const [reduced, { select }] = [reduce(flow, problem, plan), problem];
  const values =
    solver === "qr" ? valuesOfTridiagonal(reduced, select) : valuesByDividing(flow, reduced, plan.type, select);
  flow.endStage("eigenvalues");
  return values;
}

/** A = Q·T·Qᴴ, where T has d on its diagonal and e beside it. */
export function tridiagonalFormOf(
  flow: TaskFlow,
  A: Operand,
  plan: HermitianPlan,
): { d: Float64Array; e: Float64Array; Q: Operand } {
  const { d, e, unscale, transform } = reduceHermitian(flow, flow.input(A), undefined, plan);
  const Q = flow.output(plan.type, d.length, d.length, "column");
  fillIdentity(flow, Q);
  transform(Q);
  return { d: inRange(d.map(unscale)), e: inRange(e.map(unscale)), Q: flow.keep(Q) };
}

export function eigenpairsOfTridiagonal(
  flow: TaskFlow,
  d: Float64Array,
  e: Float64Array,
  select: Selection,
  solver: EigenMethod,
): Eigenpairs {
  const factor = normalizer(Math.max(largest(d.map(Math.abs)), largest(e.map(Math.abs))), float64);
  const scaled = { d: d.map((x) => x * factor), e: e.map((x) => x * factor), unscale: (x: number) => x / factor };
  const { values, Z } = solveTridiagonal(flow, scaled, float64, solver, select);
  fixPhases(flow, Z);
  return { values, vectors: flow.keep(Z) };
}

function reduce(
  flow: TaskFlow,
  { A, B, kind }: HermitianProblem,
  plan: HermitianPlan,
): ReturnType<typeof reduceHermitian> {
  return reduceHermitian(flow, flow.input(A), B && { B: flow.input(B), kind }, plan);
}
