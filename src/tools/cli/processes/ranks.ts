/** The ranks of an MPI job as a team. */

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
 * A rank that fails by itself gets here while the others make another call. That call then fails on all, and they
 * come here too. The failure of the rank that waited for them is the cause.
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
