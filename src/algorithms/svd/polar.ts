/**
 * The polar decomposition A = U·H. Whichever of A and Aᵀ is tall is factored as Q·R, and its U is Q times the U of R.
 */

import { ConvergenceError, NonFiniteError } from "../../matrix/errors.js";
import { MINUS_ONE, ONE, toComplex, ZERO } from "../../matrix/scalar.js";
import { hermitianLower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tiles } from "../../tasks/tiles.js";
import { completeMirror, scale } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { largest, maxNorm, normalizer, reduceRows } from "../blas/norms.js";
import { qrOf } from "../qr/factors.js";
import { factorBy, type QrMethod } from "../qr/methods.js";
import { requireFinite } from "../solving/inspect.js";
import { estimateSpectralRadius } from "../solving/power.js";
import type { SvdMethod } from "./decompose.js";
import { estimateInverseNorm, estimateNorm } from "./estimates.js";
import { iterateHalley, MAX_HALLEY_STEPS } from "./halley.js";
import { normalizedSvd } from "./truncated.js";

export interface PolarPlan extends SvdMethod {
  readonly method: QrMethod;
}

/** The factor that turns an estimate of a norm into a likely bound. The number of steps hardly depends on it. */
const SLACK = 2;

/** A backward error of up to this many times √n·ε is taken for rounding. */
const ERROR_ALLOWANCE = 8;

/** U, which has A's shape, and the square H. */
export function polarOf(flow: TaskFlow, matrix: Operand, plan: PolarPlan): { U: Operand; H: Operand } {
  const { type, rows, cols } = matrix;
  const U = flow.output(type, rows, cols, rows < cols ? "row" : "column");
  const H = flow.output(type, cols, cols, "column");
  const A = flow.input(matrix);
  const [tall, tallU] = A.height < A.width ? [A.T, U.T] : [A, U];
  const maxima = reduceRows(flow, "max", tall.T);
  requireFinite(flow, A, "A", maxima);
  const M = flow.temporary(type, tall.height, tall.width);
  scale(flow, toComplex(normalizer(largest(maxima), type)), tall, M);
  const qr = qrOf(flow, factorBy(flow, plan.method, M, "temporary"));
  const X = flow.temporary(type, tall.width, tall.width);
  const hasConverged = tall.width === 0 || findUnitaryFactor(flow, qr.R, plan, X);
  qr.multiply(X, tallU);

  multiply(flow, ONE, U.H, A, ZERO, H.as(hermitianLower));
  completeMirror(flow, H.as(hermitianLower));
  for (let k = 0; k < H.cols; k++) flow.submit(entrywise.symmetrize, { A: H.at(k, k), kind: "hermitian" });
  if (!Number.isFinite(maxNorm(flow, H)))
    throw new NonFiniteError(`The Hermitian factor overflows ${type.name}. Scale A down.`);
  const factors = { U: flow.keep(U), H: flow.keep(H) };
  if (hasConverged) return factors;
  throw new ConvergenceError(`polar did not converge in ${MAX_HALLEY_STEPS} steps. Take U·Vh from svd.`, factors);
}

/**
 * Writes the unitary polar factor of R to X, and returns whether that converged. The iteration cannot lift a singular
 * value of zero, and it is proven stable only with pivoting in its QR steps. So the SVD takes over if R is singular to
 * working precision, or if the backward error turns out too large.
 */
function findUnitaryFactor(flow: TaskFlow, R: Tiles, plan: PolarPlan, X: Tiles): boolean {
  const { epsilon } = R.type;
  const norm = estimateNorm(flow, R);
  const condition = norm * estimateInverseNorm(flow, R);
  if (condition * epsilon < 1) {
    scale(flow, toComplex(1 / (SLACK * norm)), R, X);
    if (!iterateHalley(flow, X, 1 / (SLACK * SLACK * condition), plan.isTree)) return false;
    if (estimateAsymmetry(flow, X, R) <= ERROR_ALLOWANCE * Math.sqrt(R.width) * epsilon * norm) return true;
  }
  const { U, V } = normalizedSvd(flow, R, { ...plan, size: maxNorm(flow, R) });
  multiply(flow, ONE, U, V.H, ZERO, X);
  return true;
}

/** ‖Xᴴ·R − Rᴴ·X‖₂, which for a unitary X is twice the backward error. */
function estimateAsymmetry(flow: TaskFlow, X: Tiles, R: Tiles): number {
  const [byR, byX] = [0, 1].map(() => flow.temporary(R.type, R.height, 1));
  return estimateSpectralRadius(flow, R.type, R.width, (x) => {
    multiply(flow, ONE, R, x, ZERO, byR);
    multiply(flow, ONE, X, x, ZERO, byX);
    multiply(flow, ONE, X.H, byR, ZERO, x);
    multiply(flow, MINUS_ONE, R.H, byX, ONE, x);
  });
}
