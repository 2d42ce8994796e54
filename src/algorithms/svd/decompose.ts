/** The singular value decomposition of a matrix with no fewer rows than columns, as A = U·diag(s)·Wᵀ. */

import { toComplex, ZERO } from "../../matrix/scalar.js";
import { upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { bidiagonalValues } from "../../tile/condensed/dqds.js";
import { duplicate, fill, fillIdentity, scale } from "../blas/elementwise.js";
import { normalizer } from "../blas/norms.js";
import { divideAndConquer } from "../divide/divide.js";
import { bidiagonalProblem } from "../divide/problems.js";
import { inRange } from "../eigen/tridiagonal.js";
import { applyQ, factorQr } from "../qr/householder.js";
import { prepareReflectors } from "../qr/methods.js";
import { bidiagonalizeInTwoStages } from "../reduce/bidiagonal.js";
import type { Condensed, Reduction } from "../reduce/condensed.js";
import { reduceInOneStage } from "../reduce/one-stage.js";

export interface SvdMethod {
  readonly reduction: Reduction;
  /** A tall matrix is factored as Q·R first, and only R is reduced. */
  readonly isQrFirst: boolean;
  /** Panels are factored by reduction trees. */
  readonly isTree: boolean;
}

export interface SvdPlan extends SvdMethod {
  /** A's largest entry, which is finite. */
  readonly size: number;
  /** If set, the values returned are those of A·normalizer(size), which are always in range. */
  readonly staysNormalized?: boolean;
}

export function singularValues(flow: TaskFlow, A: Tiles, plan: SvdPlan): Float64Array {
  if (A.width === 0) return new Float64Array(0);
  const { d, e, factor } = reduce(flow, A, plan, false);
  const values = bidiagonalValues(d, e);
  flow.endStage("dqds");
  return plan.staysNormalized ? values : inRange(values.map((value) => value / factor));
}

/** Writes U, which has at least as many columns as A, and the square W. Returns s, which descends. */
export function decompose(flow: TaskFlow, A: Tiles, plan: SvdPlan, U: Tiles, W: Tiles): Float64Array {
  const { type, width: n } = A;
  if (U.height > n) fillIdentity(flow, U);
  if (n === 0) return new Float64Array(0);
  const { d, e, factor, transforms } = reduce(flow, A, plan, true);
  const { values } = divideAndConquer(flow, bidiagonalProblem(d, e, type.epsilon), type.real, {
    select: descending,
    isComplete: true,
    allocate: () => [U.slice(0, n, 0, n), W],
  });
  transforms[0](U);
  transforms[1](W);
  return plan.staysNormalized ? values : inRange(values.map((value) => value / factor));
}

/** All the singular values, in descending order, and an output with the first `count(s)` vectors of one side. */
export function leadingVectors(
  flow: TaskFlow,
  A: Tiles,
  plan: SvdPlan,
  side: "left" | "right",
  count: (s: Float64Array) => number,
): { s: Float64Array; vectors: Tiles } {
  const { type, height: m, width: n } = A;
  const { d, e, factor, transforms } = reduce(flow, A, plan, true);
  let s: Float64Array = d;
  let vectors = A;
  divideAndConquer(flow, bidiagonalProblem(d, e, type.epsilon), type.real, {
    isComplete: false,
    select(all): number[] {
      const order = descending(all);
      s = inRange(Float64Array.from(order, (j) => all[j] / factor));
      return order.slice(0, count(s));
    },
    allocate(width): Tiles[] {
      vectors = flow.output(type, side === "left" ? m : n, width, "column");
      fill(flow, ZERO, vectors);
      const sides = [vectors.slice(0, n), flow.temporary(type, n, width)];
      return side === "left" ? sides : sides.reverse();
    },
  });
  transforms[side === "left" ? 0 : 1](vectors);
  return { s, vectors };
}

function descending(values: Float64Array): number[] {
  return Array.from(values.keys()).sort((a, b) => values[b] - values[a]);
}

/** The bidiagonal form of A times a factor. */
function reduce(flow: TaskFlow, A: Tiles, plan: SvdPlan, hasVectors: boolean): Condensed & { factor: number } {
  const { type, height: m, width: n } = A;
  const factor = normalizer(plan.size, type);
  const M = flow.temporary(type, m, n);
  scale(flow, toComplex(factor), A, M);
  flow.endStage("checks and copy");
  const bidiagonalize = (X: Tiles): Condensed =>
    plan.reduction === "one-stage"
      ? reduceInOneStage(flow, X, false)
      : bidiagonalizeInTwoStages(flow, X, hasVectors, plan.isTree);
  if (!plan.isQrFirst) return { factor, ...bidiagonalize(M) };

  const reflectors = prepareReflectors(flow, M, true, "temporary");
  factorQr(flow, reflectors);
  flow.endStage("QR");
  const { d, e, transforms } = bidiagonalize(duplicate(flow, M.slice(0, n).as(upper)));
  const left = (U: Tiles): void => {
    transforms[0](U.slice(0, n, 0, Math.min(n, U.width)));
    applyQ(flow, reflectors, U, false);
  };
  return { d, e, factor, transforms: [left, transforms[1]] };
}
