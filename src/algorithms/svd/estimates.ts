/** Rough extreme singular values of a triangle, in order n² steps. Both norms are estimated from below. */

import { ONE, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { multiply } from "../blas/multiply.js";
import { solveTriangular } from "../blas/triangular.js";
import { estimateSpectralRadius } from "../solving/power.js";

/** ‖R‖₂. */
export function estimateNorm(flow: TaskFlow, R: Tiles): number {
  const image = flow.temporary(R.type, R.height, 1);
  const square = estimateSpectralRadius(flow, R.type, R.width, (x) => {
    multiply(flow, ONE, R, x, ZERO, image);
    multiply(flow, ONE, R.H, image, ZERO, x);
  });
  return Math.sqrt(square);
}

/** ‖R⁻¹‖₂. The result is not finite if R is singular or the solves overflow. */
export function estimateInverseNorm(flow: TaskFlow, R: Tiles): number {
  const square = estimateSpectralRadius(flow, R.type, R.width, (x) => {
    solveTriangular(flow, R.H, x);
    solveTriangular(flow, R, x);
  });
  return Math.sqrt(square);
}
