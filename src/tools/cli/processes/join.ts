/** Finds the processes that run this command. The code for MPI is loaded only if the arguments ask for it. */

import { ALONE, type Team } from "./team.js";

/** Ranks meet before the arguments are parsed, so that even a mistyped flag is reported once. */
export async function assembleTeam(args: readonly string[]): Promise<Team> {
  return args.includes("--mpi") ? (await import("./ranks.js")).joinRanks() : ALONE;
}
