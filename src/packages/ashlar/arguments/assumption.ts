/** Picks the factorization for a square matrix from what its kind and the caller say of it. */

import type { Pivoting } from "../../../algorithms/lu/pivoting.js";
import {
  byAasen,
  byCholesky,
  byLu,
  bySubstitution,
  checkingMirror,
  type Method,
} from "../../../algorithms/systems/linear-system.js";
import { checkChoice } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import type { Job } from "../../../planning/job.js";
import { aasenJob, choleskyJob, luJob } from "../../../planning/jobs.js";
import { bandwidthOf, type Operand, passOver } from "../../../planning/run.js";
import { defaultPivoting } from "./pivoting.js";

const ASSUMPTIONS = ["general", "positive-definite", "hermitian", "symmetric"] as const;

export interface AssumeOption {
  /**
   * "positive-definite" goes by Cholesky, and "hermitian" and "symmetric" by Aasen's method. Each is checked. Triangular,
   * Hermitian and symmetric views imply their own, and a band stays one.
   */
  assume?: (typeof ASSUMPTIONS)[number];
}

/** @internal The caller's assumption, once it is known to go with the pivoting. */
export function assumptionOf(options: AssumeOption | undefined, pivoting: Pivoting): AssumeOption["assume"] {
  if (options?.assume === undefined) return undefined;
  const assume = checkChoice("assume", options.assume, ASSUMPTIONS);
  if (assume === "general" || pivoting === defaultPivoting) return assume;
  const name = assume === "positive-definite" ? "Cholesky" : "Aasen's method";
  throw new ArgumentError(`assume: "${assume}" solves by ${name}, which has no use for pivoting or threshold.`);
}

/** @internal */
export function methodFor(
  A: Operand,
  assume: AssumeOption["assume"],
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
