/** The choice between one stage and two, for a reduction to condensed form. */

import type { Chasing } from "../../../algorithms/reduce/band.js";
import type { Reduction } from "../../../algorithms/reduce/condensed.js";
import { checkChoice } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import { Matrix } from "../../../matrix/matrix.js";
import type { Operand } from "../../../planning/run.js";
import { TWO_STAGES_FROM } from "../../../planning/tuning.js";
import type { Options } from "./options.js";

export interface ReductionOption {
  /** By default the faster for this size, and two stages on a GPU. "one-stage" runs on one thread, and needs the matrix in memory. */
  reduction?: "one-stage" | "two-stage";
}

export interface ChaseOption {
  /** With `target: "gpu"`, where the band is made tridiagonal; "cpu" by default. */
  chase?: "cpu" | "gpu";
}

/** @internal */
export function reductionOf(
  routine: string,
  options: (ReductionOption & Pick<Options, "target">) | undefined,
  operands: readonly Operand[],
  form: keyof typeof TWO_STAGES_FROM,
  hasVectors: boolean,
): Reduction {
  const stored = operands.find((A) => !(A instanceof Matrix));
  if (options?.reduction === undefined) {
    const { rows, cols } = operands[0];
    const isLarge = Math.min(rows, cols) >= TWO_STAGES_FROM[form][hasVectors ? "vectors" : "values"];
    return stored || isLarge || options?.target === "gpu" ? "two-stage" : "one-stage";
  }
  const reduction = checkChoice("reduction", options.reduction, ["one-stage", "two-stage"]);
  if (reduction === "two-stage" || !stored) return reduction;
  throw new ArgumentError(
    `${routine} with reduction: "one-stage" needs a matrix in memory, not a ${stored.constructor.name}. Use "two-stage".`,
  );
}

/** @internal */
export function chasingOf({ chase, target }: ChaseOption & Options, reduction: Reduction): Chasing {
  if (checkChoice("chase", chase ?? "cpu", ["cpu", "gpu"]) === "cpu") return "pipeline";
  if (target === "gpu" && reduction === "two-stage") return "wavefronts";
  throw new ArgumentError('chase: "gpu" goes with target: "gpu" and a reduction in two stages.');
}

/** @internal */
export function isAt(site: "mpi" | "disk", operands: readonly Operand[]): boolean {
  return operands.some((A) => "store" in A && A.store.site === site);
}
