/** The numerical rank of a matrix, and the parts of its SVD on either side of the cut. */

import { smallStorage } from "../../matrix/storage.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, scaleRowsAndColumns } from "../blas/elementwise.js";
import { normalizer, ones, vectorInput } from "../blas/norms.js";
import { arrangeColumns, fixPhases } from "../columns.js";
import { decompose, type SvdPlan, singularValues } from "./decompose.js";

/** The share of A's largest singular value up to which the others count as zero. */
export function cutFor({ type, height, width }: Tiles, rcond: number | undefined): number {
  return rcond ?? Math.max(height, width) * type.epsilon;
}

function countAbove(s: Float64Array, cut: number): number {
  return s.findLastIndex((value) => value > cut * s[0]) + 1;
}

/** The singular values of A·normalizer(plan.size), which neither overflow nor lose digits to underflow. */
export function normalizedValues(flow: TaskFlow, A: Tiles, plan: SvdPlan): Float64Array {
  return singularValues(flow, A, { ...plan, staysNormalized: true });
}

/** A·normalizer(plan.size) = U·diag(s)·Vᴴ in temporaries, for an A that is not wide. U has `columns` columns. */
export function normalizedSvd(
  flow: TaskFlow,
  A: Tiles,
  plan: SvdPlan,
  columns: number = A.width,
): { U: Tiles; s: Float64Array; V: Tiles } {
  const [U, W] = [flow.temporary(A.type, A.height, columns), flow.temporary(A.type, A.width, A.width)];
  return { U, s: decompose(flow, A, { ...plan, staysNormalized: true }, U, W), V: W.H.T };
}

export function numericalRank(flow: TaskFlow, A: Tiles, plan: SvdPlan, cut: number): number {
  return countAbove(normalizedValues(flow, A, plan), cut);
}

/** A⁺ = left·rightᴴ, for an A that is not wide. Each has as many columns as A has rank. */
export function pseudoinverseFactors(
  flow: TaskFlow,
  A: Tiles,
  plan: SvdPlan,
  cut: number,
): [left: Tiles, right: Tiles] {
  const { type } = A;
  const { U, s, V } = normalizedSvd(flow, A, plan);
  const rank = countAbove(s, cut);
  const [left, right] = [V, U].map((X) => X.slice(0, X.height, 0, rank));
  const factor = normalizer(plan.size, type);
  const reciprocals = smallStorage(type.precision, rank).map((_, j) => factor / s[j]);
  const stored = left.H.T;
  scaleRowsAndColumns(flow, ones(flow, type, left.height), stored, vectorInput(flow, reciprocals), stored);
  return [left, right];
}

/** An output whose columns are an orthonormal basis for the null space of `tall`, or of its transpose. */
export function nullVectors(flow: TaskFlow, tall: Tiles, isTransposed: boolean, plan: SvdPlan, cut: number): Tiles {
  const order = isTransposed ? tall.height : tall.width;
  const { U, s, V } = normalizedSvd(flow, tall, plan, order);
  const conjugates = isTransposed ? U : V.H.T;
  const rank = countAbove(s, cut);
  // A slice cannot start in the middle of a tile, so the wanted columns go to the front.
  const wanted = Array.from({ length: order - rank }, (_, j) => rank + j);
  arrangeColumns(flow, conjugates, wanted);
  const N = flow.output(tall.type, order, wanted.length, "column");
  copy(flow, conjugates.slice(0, order, 0, wanted.length).H.T, N);
  fixPhases(flow, N);
  return N;
}
