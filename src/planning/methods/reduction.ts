/**
 * Chooses how a matrix is reduced to tridiagonal or bidiagonal form, and plans the calls that start with a reduction.
 */

import type { HermitianPlan } from "../../algorithms/eigen/hermitian.js";
import type { Reduction } from "../../algorithms/reduce/condensed.js";
import type { SvdMethod } from "../../algorithms/svd/decompose.js";
import { BAND_WIDTH, DOMAIN_TILES } from "../../algorithms/tuning.js";
import type { ScalarType } from "../../matrix/scalar.js";
import { float64, promote } from "../../matrix/scalar.js";
import type { Operand } from "../../tasks/operand.js";
import type { Job } from "../job.js";
import { SVD_SPARE_COLUMNS } from "../jobs.js";
import type { Options } from "../options.js";
import { placementOf } from "../placement.js";
import type { Plan } from "../plan.js";
import { planCall } from "../plan.js";
import { QR_FIRST_RATIO, TWO_STAGES_FROM } from "../tuning.js";

export interface ReductionRequest extends Options {
  /** The caller's choice, which has been checked. */
  readonly reduction?: Reduction;
}

/**
 * Chooses one stage or two. One stage needs the whole matrix in one memory and runs on one thread, so it suits small
 * matrices only.
 */
export function chooseReduction(
  form: keyof typeof TWO_STAGES_FROM,
  operands: readonly Operand[],
  hasVectors: boolean,
  request: ReductionRequest | undefined,
): Reduction {
  if (request?.reduction) return request.reduction;
  const { rows, cols } = operands[0];
  const isLarge = Math.min(rows, cols) >= TWO_STAGES_FROM[form][hasVectors ? "vectors" : "values"];
  return isLarge || placementOf(operands) || request?.target === "gpu" ? "two-stage" : "one-stage";
}

/** The method for the SVD of the square triangle that a QR factorization of these operands leaves. */
export function svdOfTriangle(operands: readonly Operand[]): SvdMethod {
  const reduction = chooseReduction("bidiagonal", operands, true, undefined);
  return { reduction, isQrFirst: false, isTree: placementOf(operands)?.hasSpreadColumns === true };
}

export function planSvd(
  routine: string,
  A: Operand,
  hasVectors: boolean,
  request: ReductionRequest | undefined,
): { plan: Plan; method: SvdMethod } {
  const [m, n] = [Math.max(A.rows, A.cols), Math.min(A.rows, A.cols)];
  const reduction = chooseReduction("bidiagonal", [A], hasVectors, request);
  const isQrFirst = m >= QR_FIRST_RATIO * n;
  const job: Job = {
    // In two stages the tiles are as wide as the band.
    kind: reduction === "two-stage" ? "bidiagonal" : isQrFirst ? "orthogonal" : "eigenvectors",
    type: A.type,
    extents: [m, n],
    products: n * n * (hasVectors ? 3 * m + 4 * n : m + n / 3),
    visits: 4 * m * n,
    span: isQrFirst ? { rows: n, tiles: DOMAIN_TILES } : { rows: Infinity, tiles: 0 },
    spareColumns: SVD_SPARE_COLUMNS,
  };
  const isTree = placementOf([A])?.hasSpreadColumns === true;
  return { plan: planCall(routine, [A], job, request), method: { reduction, isQrFirst, isTree } };
}

/** The multiplications of each stage of a Hermitian eigenproblem, in units of n³. */
const CUBES = {
  "one-stage": 2 / 3,
  "two-stage": 0.9,
  halves: 1 / 3,
  lastMerge: 3 / 4,
  backTransformation: 1,
  generalized: 7 / 6,
  tridiagonal: 2 / 3,
};

/**
 * @param operands A, and the B of a generalized problem.
 * @param share The part of the spectrum whose vectors are wanted, if any are.
 */
export function planEigh(
  routine: string,
  operands: readonly Operand[],
  share: number | undefined,
  request: (ReductionRequest & { readonly chase?: "cpu" | "gpu" }) | undefined,
): { plan: Plan; method: HermitianPlan } {
  const [A, B] = operands;
  const [type, hasVectors] = [promote(A.type, (B ?? A).type), share !== undefined];
  const reduction = chooseReduction("hermitian", operands, hasVectors, request);
  const cubes = CUBES[reduction] + (B ? CUBES.generalized : 0);
  const back = (reduction === "one-stage" ? 1 : 2) * CUBES.backTransformation;
  const job =
    share !== undefined
      ? eigenJob("eigenvectors", type, A.rows, cubes + CUBES.halves + share * (CUBES.lastMerge + back))
      : eigenJob("eigenvalues", type, A.rows, cubes);
  const plan = planCall(routine, operands, job, request);
  // Each panel of the first stage takes a pass over the matrix. Where passes are slow, the panels are whole tiles.
  const bandWidth = placementOf(operands)?.hasSlowPasses ? plan.tileSize : BAND_WIDTH;
  const chasing = request?.chase === "gpu" ? "wavefronts" : "pipeline";
  return { plan, method: { type, reduction, hasVectors, bandWidth, chasing } };
}

export function tridiagonalJob(n: number): Job {
  return eigenJob("eigenvectors", float64, n, CUBES.tridiagonal);
}

/** @param cubes The multiplications, in units of n³. */
function eigenJob(kind: Job["kind"], type: ScalarType, n: number, cubes: number): Job {
  const span = { rows: Infinity, tiles: 0 };
  return { kind, type, extents: [n, n], products: cubes * n ** 3, visits: 4 * n * n, span, spareColumns: 3 };
}
