/**
 * The scaling and permutation of a matrix before its reduction, which are undone afterwards. Neither causes rounding.
 */

import type { TaskFlow } from "../../tasks/flow.js";
import { schur } from "../../tasks/operations/schur.js";
import type { Range } from "../../tasks/span.js";
import { span } from "../../tasks/span.js";
import type { Tiles } from "../../tasks/tiles.js";
import { ceilingOf } from "../../tile/schur/limits.js";
import { copy, scale } from "../blas/elementwise.js";
import { largest, maxNorm, normalizer, reduceRows, vectorInput } from "../blas/norms.js";
import { requireFinite } from "../solving/inspect.js";
import { Report } from "./report.js";

/** A permutation keeps the Schur vectors orthogonal, and a scaling does not. */
export type Balancing = "none" | "permute" | "permute and scale";

/** B = factor·Pᵀ·D⁻¹·A·D·P. */
export interface Balance {
  readonly factor: number;
  /** The diagonal of D. */
  readonly scales: Float64Array;
  /** The row exchanges of Pᵀ, if there are any. */
  readonly pivots?: Tiles;
  /** The rows and columns outside which B is already upper triangular. */
  readonly block: Range;
}

/** Checks that A is finite, and writes B, whose entries are far from overflow and whose norm is far from underflow. */
export function balance(flow: TaskFlow, A: Tiles, B: Tiles, balancing: Balancing): Balance {
  const { type, height: n } = A;
  const maxima = reduceRows(flow, "max", A);
  requireFinite(flow, A, "A", maxima);
  copy(flow, A, B);
  const up = Math.max(normalizer(largest(maxima), type), 1);
  multiplyBy(flow, up, B);

  const scales = new Float64Array(n).fill(1);
  const { order, block, pivots } = permute(flow, B, balancing !== "none" && n > 1);
  if (balancing === "permute and scale" && block[1] - block[0] > 1) {
    const report = new Report(flow, n);
    flow.submit(schur.equalizeLengths, { A: span(B), top: block[0], end: block[1], report: report.span });
    for (const [i, scale] of report.read().entries()) scales[order[i]] = scale;
  }

  // Scaling down comes last, since it can lose small entries that balancing would have raised.
  const size = scales.every((scale) => scale === 1) ? up * largest(maxima) : maxNorm(flow, B);
  const down = size > ceilingOf(type) ? normalizer(size, type) * ceilingOf(type) : 1;
  multiplyBy(flow, down, B);
  return { factor: up * down, scales, pivots, block };
}

/** Z = P·Z. */
export function undoPermutation(flow: TaskFlow, { pivots }: Balance, Z: Tiles): void {
  if (pivots) flow.submit(schur.permuteRows, { pivots: span(pivots), isReversed: true, A: span(Z) });
}

export function multiplyBy(flow: TaskFlow, factor: number, A: Tiles): void {
  if (factor !== 1) scale(flow, { re: factor, im: 0 }, A, A);
}

function permute(flow: TaskFlow, B: Tiles, isWanted: boolean): { order: number[]; block: Range; pivots?: Tiles } {
  if (!isWanted) return { order: [...Array(B.height).keys()], block: [0, B.height] };
  const report = new Report(flow, B.height);
  flow.submit(schur.isolateEigenvalues, { A: span(B), report: report.span });
  const [top, end, ...order] = report.read();
  if (order.every((row, i) => row === i)) return { order, block: [top, end] };
  const pivots = vectorInput(flow, exchangesFor(order));
  flow.submit(schur.permuteRows, { pivots: span(pivots), isReversed: false, A: span(B) });
  flow.submit(schur.permuteColumns, { pivots: span(pivots), A: span(B) });
  return { order, block: [top, end], pivots };
}

/**
 * The row exchanges that produce `order`. Step i brings row order(i) to place i, from wherever the earlier steps have
 * left it.
 */
function exchangesFor(order: readonly number[]): Float64Array {
  const pivots = new Float64Array(order.length);
  for (const [i, row] of order.entries()) {
    pivots[i] = row;
    while (pivots[i] < i) pivots[i] = pivots[pivots[i]];
  }
  return pivots;
}
