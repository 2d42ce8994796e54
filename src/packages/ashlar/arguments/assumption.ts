/** The option that says what kind of square matrix a system has. */

import type { Pivoting } from "../../../algorithms/lu/panels.js";
import { defaultPivoting } from "../../../algorithms/lu/panels.js";
import { checkChoice } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";

const ASSUMPTIONS = ["general", "positive-definite", "hermitian", "symmetric"] as const;

export interface AssumeOption {
  /**
   * "positive-definite" solves by Cholesky, and "hermitian" and "symmetric" by Aasen's method. Each assumption is
   * checked. Triangular, Hermitian and symmetric views imply their own, and a band is factored as a band.
   */
  assume?: (typeof ASSUMPTIONS)[number];
}

/** @internal The caller's assumption, after checking that it is compatible with the pivoting. */
export function assumptionOf(options: AssumeOption | undefined, pivoting: Pivoting): AssumeOption["assume"] {
  if (options?.assume === undefined) return undefined;
  const assume = checkChoice("assume", options.assume, ASSUMPTIONS);
  if (assume === "general" || pivoting === defaultPivoting) return assume;
  const name = assume === "positive-definite" ? "Cholesky" : "Aasen's method";
  throw new ArgumentError(`assume: "${assume}" solves by ${name}, which has no use for pivoting or threshold.`);
}
