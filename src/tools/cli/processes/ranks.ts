/** The ranks of an MPI job as a `ProcessGroup`. */

import type { Communicator } from "../../../executors/mpi/communicator.js";
import { ArgumentError } from "../../../packages/ashlar/index.js";
import { communicator } from "../../../packages/mpi/world.js";
import type { Failure, ProcessGroup } from "./group.js";
import { launcherHasTerminal } from "./launcher.js";

export function joinRanks(): ProcessGroup {
  const ranks = communicator();
  const isRoot = ranks.rank === 0;
  if (isRoot && launcherHasTerminal()) process.stderr.isTTY = true;
  return {
    isRoot,
    together: (action) => ranks.together("a step of the command", action),
    allGather: (value) => ranks.share("the report", value),
    agreeOnFailure: (failure) => agreeOnFailure(ranks, failure),
  };
}

/**
 * Gives every rank the failure that ends the command. A rank that fails alone arrives here while the others are in
 * another collective call. The mismatch makes that call throw on all ranks, so the others arrive here too, with
 * failures of their own. The real cause is the failure of the rank that has waited the longest.
 */
function agreeOnFailure(ranks: Communicator, failure: Failure | undefined): Failure | undefined {
  for (let waits = 0; ; waits++) {
    try {
      const failed = ranks.share("exit", { failure, waits }).filter((outcome) => outcome.failure);
      return failed.sort((a, b) => b.waits - a.waits)[0]?.failure;
    } catch (error) {
      if (!(error instanceof ArgumentError)) throw error;
    }
  }
}
