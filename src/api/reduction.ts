/** The choice between one stage and two, for a reduction to condensed form. */

import type { Reduction } from "../algorithms/reduce/condensed.js";
import { TWO_STAGES_FROM } from "../kernels/tuning.js";
import { checkChoice } from "../matrix/arguments.js";
import { ArgumentError } from "../matrix/errors.js";
import { Matrix } from "../matrix/matrix.js";
import type { Operand } from "./run.js";

export interface ReductionOption {
  /** By default the faster for this size. "one-stage" runs on one thread, and needs the matrix in memory. */
  reduction?: "one-stage" | "two-stage";
}

/** @internal */
export function reductionOf(
  routine: string,
  options: ReductionOption | undefined,
  operands: readonly Operand[],
  form: keyof typeof TWO_STAGES_FROM,
  hasVectors: boolean,
): Reduction {
  const stored = operands.find((A) => !(A instanceof Matrix));
  if (options?.reduction === undefined) {
    const { rows, cols } = operands[0];
    const isLarge = Math.min(rows, cols) >= TWO_STAGES_FROM[form][hasVectors ? "vectors" : "values"];
    return stored || isLarge ? "two-stage" : "one-stage";
  }
  const reduction = checkChoice("reduction", options.reduction, ["one-stage", "two-stage"]);
  if (reduction === "two-stage" || !stored) return reduction;
  throw new ArgumentError(
    `${routine} with reduction: "one-stage" needs a matrix in memory, not a ${stored.constructor.name}. Use "two-stage".`,
  );
}

/** @internal */
export function isAt(site: "mpi" | "disk", operands: readonly Operand[]): boolean {
  return operands.some((A) => "store" in A && A.store.site === site);
}
