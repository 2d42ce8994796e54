/** The options of a reduction to condensed form. */

import { checkChoice } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import { Matrix } from "../../../matrix/matrix.js";
import type { Options } from "../../../planning/options.js";
import type { Operand } from "../../../tasks/operand.js";

export interface ReductionOption {
  /**
   * By default whichever is faster for this size, and two stages on a GPU. "one-stage" runs on one thread, and needs
   * the matrix in memory.
   */
  reduction?: "one-stage" | "two-stage";
}

export interface ChaseOption {
  /** With `target: "gpu"`, where the band is made tridiagonal; "cpu" by default. */
  chase?: "cpu" | "gpu";
}

/** @internal */
export function checkReduction(
  routine: string,
  options: (ReductionOption & ChaseOption & Options) | undefined,
  operands: readonly Operand[],
): void {
  const { reduction, chase, target } = options ?? {};
  const isOneStage =
    reduction !== undefined && checkChoice("reduction", reduction, ["one-stage", "two-stage"]) === "one-stage";
  const stored = operands.find((A) => !(A instanceof Matrix));
  if (isOneStage && stored) {
    throw new ArgumentError(
      `${routine} with reduction: "one-stage" needs a matrix in memory, not a ${stored.constructor.name}. Use "two-stage".`,
    );
  }
  if (checkChoice("chase", chase ?? "cpu", ["cpu", "gpu"]) === "gpu" && (target !== "gpu" || isOneStage)) {
    throw new ArgumentError('chase: "gpu" goes with target: "gpu" and a reduction in two stages.');
  }
}
