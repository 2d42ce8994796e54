/** Picks the factorization for a square matrix, from its structure and from what the caller says of it. */

import type { Pivoting } from "../../algorithms/lu/panels.js";
import { defaultPivoting } from "../../algorithms/lu/panels.js";
import type { Method } from "../../algorithms/systems/linear-system.js";
import { byAasen, byCholesky, byLu, bySubstitution, checkingMirror } from "../../algorithms/systems/linear-system.js";
import { Matrix } from "../../matrix/matrix.js";
import type { Operand } from "../../tasks/operand.js";
import { bandwidthOf } from "../../tasks/operand.js";
import type { Job } from "../job.js";
import { aasenJob, choleskyJob, luJob, passOver } from "../jobs.js";
import { AASEN_STEPS, TILING } from "../tuning.js";

export type Assumption = "general" | "positive-definite" | "hermitian" | "symmetric";

/** Any pivoting but the default asks for LU, whatever the structure. */
export function chooseFactorization(
  A: Operand,
  assume: Assumption | undefined,
  pivoting: Pivoting,
): { method: Method; job: Job } {
  const kind = assume ?? (pivoting === defaultPivoting ? A.structure.kind : "general");
  if (kind === "positive-definite") return { method: byCholesky, job: choleskyJob(A) };
  if (kind === "triangular" || kind === "unit-triangular") {
    return { method: bySubstitution(A.order), job: { ...passOver(A, A.type, 2), kind: "factorization" } };
  }
  if (kind === "general") return { method: byLu(pivoting), job: luJob(A) };
  if (bandwidthOf(A) === undefined) return { method: byAasen(kind), job: aasenJob(A) };
  return { method: assume ? checkingMirror(kind, byLu(pivoting)) : byLu(pivoting), job: luJob(A) };
}

/**
 * The job of `ldl`. Aasen's method on a single tile would leave T = A, so a small matrix gets smaller tiles than speed
 * alone would suggest.
 */
export function ldlJob(A: Operand, requestedTileSize: number | undefined): Job {
  const isSmall =
    A instanceof Matrix && requestedTileSize === undefined && A.rows < AASEN_STEPS * TILING.indefinite.least;
  const tileSize = isSmall ? Math.max(Math.ceil(A.rows / AASEN_STEPS), 1) : undefined;
  return { ...aasenJob(A), bandwidth: undefined, tileSize };
}
