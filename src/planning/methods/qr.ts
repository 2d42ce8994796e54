/** Chooses the method of a QR factorization, and plans the calls that start with one. */

import type { QrMethod } from "../../algorithms/qr/methods.js";
import type { PolarPlan } from "../../algorithms/svd/polar.js";
import type { LeastSquaresPlan } from "../../algorithms/systems/least-squares.js";
import { promote } from "../../matrix/scalar.js";
import type { Operand } from "../../tasks/operand.js";
import { qrJob, thenDecomposing } from "../jobs.js";
import type { Options } from "../options.js";
import { placementOf } from "../placement.js";
import type { Plan } from "../plan.js";
import { planCall } from "../plan.js";
import { TALL_RATIO } from "../tuning.js";
import { svdOfTriangle } from "./reduction.js";

/** The polar iteration usually takes about this many times n³ multiplications. */
const POLAR_CUBES = 11;

/**
 * A tree factors the parts of a panel at once, which pays if the panel is most of the work or lies in several memories.
 */
export function chooseQr(A: Operand): QrMethod {
  return A.rows >= TALL_RATIO * A.cols || placementOf([A])?.hasSpreadColumns ? "tree" : "householder";
}

export function planLeastSquares(
  A: Operand,
  B: Operand,
  request: (Options & { readonly method?: QrMethod; readonly rcond?: number }) | undefined,
): { plan: Plan; method: LeastSquaresPlan } {
  const tall = A.rows < A.cols ? A.T : A;
  const method = request?.method ?? chooseQr(tall);
  const factoring = thenDecomposing(qrJob(promote(A.type, B.type), tall.rows, tall.cols, method), tall.cols);
  const job = { ...factoring, products: factoring.products + 3 * tall.rows * tall.cols * B.cols };
  const plan = planCall("lstsq", [tall, B], job, request);
  return { plan, method: { method, rcond: request?.rcond, ...svdOfTriangle([tall, B]) } };
}

export function planPolar(A: Operand, options: Options | undefined): { plan: Plan; method: PolarPlan } {
  const tall = A.rows < A.cols ? A.T : A;
  const { type, rows: m, cols: n } = tall;
  const method = chooseQr(tall);
  const products = 3 * m * n * n + POLAR_CUBES * n ** 3 + (A.rows * A.cols * A.cols) / 2;
  const job = thenDecomposing({ ...qrJob(type, m, n, method), products }, n);
  return { plan: planCall("polar", [tall], job, options), method: { method, ...svdOfTriangle([A]) } };
}
