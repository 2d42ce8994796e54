/** Finds the processes that run this command. The code for MPI is loaded only if the arguments ask for it. */

import { type ProcessGroup, SINGLE_PROCESS } from "./group.js";

/** MPI starts before the arguments are parsed, so that even a mistyped flag is reported once and not by every rank. */
export async function joinProcessGroup(args: readonly string[]): Promise<ProcessGroup> {
  return args.includes("--mpi") ? (await import("./ranks.js")).joinRanks() : SINGLE_PROCESS;
}
