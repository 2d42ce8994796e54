/** Rough sizes of Hermitian operators, from a few steps of the power method. */

import type { ScalarType } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, scale } from "../blas/elementwise.js";
import { frobeniusNorm } from "../blas/norms.js";
import { randomColumn } from "./refine.js";

const STEPS = 3;

/**
 * Estimates the largest |λ| of the operator that `apply` applies in place. The estimate is never too large, and is
 * close if that eigenvalue is well separated.
 */
export function estimateSpectralRadius(flow: TaskFlow, type: ScalarType, n: number, apply: (x: Tiles) => void): number {
  const x = flow.temporary(type, n, 1);
  copy(flow, randomColumn(flow, type, n), x);
  let length = frobeniusNorm(flow, x);
  for (let step = 0; step < STEPS && length > type.tiny && length < Infinity; step++) {
    scale(flow, { re: 1 / length, im: 0 }, x, x);
    apply(x);
    length = frobeniusNorm(flow, x);
  }
  return length;
}
