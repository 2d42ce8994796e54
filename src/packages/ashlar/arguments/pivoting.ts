/** The options that choose how LU pivots. */

import type { Pivoting } from "../../../algorithms/lu/panels.js";
import {
  defaultPivoting,
  noPivoting,
  partialPivoting,
  thresholdPivoting,
  tournamentPivoting,
} from "../../../algorithms/lu/panels.js";
import { checkChoice, describe } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import type { OverwriteOptions } from "../../../planning/options.js";
import type { Operand } from "../../../tasks/operand.js";
import { bandwidthOf } from "../../../tasks/operand.js";

const PIVOTINGS = {
  partial: defaultPivoting,
  tournament: { panels: tournamentPivoting, triesButterfly: false },
  none: { panels: noPivoting, triesButterfly: false },
  butterfly: { panels: partialPivoting, triesButterfly: true },
};

export interface LuOptions extends OverwriteOptions {
  /** "partial" by default. The other methods send fewer messages between MPI ranks. */
  pivoting?: "partial" | "tournament" | "none" | "butterfly";
  /** For partial pivoting: keep the diagonal entry if it is at least this fraction of the largest. 1 by default. */
  threshold?: number;
}

/** @internal */
export function pivotingOf(options: LuOptions | undefined, A?: Operand): Pivoting {
  if (options === undefined) return defaultPivoting;
  const { pivoting = "partial", threshold } = options;
  const chosen = PIVOTINGS[checkChoice("pivoting", pivoting, ["partial", "tournament", "none", "butterfly"])];
  if ((pivoting === "tournament" || pivoting === "butterfly") && A && bandwidthOf(A) !== undefined) {
    throw new ArgumentError(`pivoting: "${pivoting}" would fill the band of A. Use "partial" or "none".`);
  }
  if (threshold === undefined) return chosen;
  if (!(typeof threshold === "number" && threshold >= 0 && threshold <= 1)) {
    throw new ArgumentError(`threshold must be a number from 0 to 1, but is ${describe(threshold)}.`);
  }
  if (pivoting !== "partial") throw new ArgumentError(`threshold goes with partial pivoting, not with "${pivoting}".`);
  return threshold === 0 ? PIVOTINGS.none : { panels: thresholdPivoting(threshold), triesButterfly: false };
}
