/** What all commands that compute a matrix have in common: their flags, and the steps before any input is read. */

import type { Command } from "commander";
import * as flag from "../arguments/flags.js";
import { checkTableFlags } from "../arguments/input.js";
import { checkOutput } from "../output/result.js";
import { chooseSite } from "../placement/choose.js";
import type { Site } from "../placement/placement.js";
import type { Team } from "../processes/team.js";
import { checkTrace, type TraceFlag, traceFlag } from "./trace.js";

export type ComputationFlags = flag.EngineFlags &
  flag.SiteFlags &
  flag.DTypeFlag &
  flag.TableFlags &
  flag.OutputFlag &
  flag.JsonFlag &
  TraceFlag;

/** The flags that name a further input: the second matrix of eigh, and the first guess of solve. */
const INPUT_FLAGS = ["b", "x0"];

type Run<Flags> = (site: Site, flags: Flags, ...files: string[]) => void | Promise<void>;

/** @param result The name of what `-o` writes. */
export function addComputation<Flags extends ComputationFlags>(
  command: Command,
  team: Team,
  result: string,
  run: Run<Flags>,
): void {
  addComputationInMemory(command, team, result, run);
  flag.addSiteFlags(command);
}

/** For a routine that takes no distributed or disk matrix. */
export function addComputationInMemory<Flags extends ComputationFlags>(
  command: Command,
  team: Team,
  result: string,
  run: Run<Flags>,
): void {
  const shared = [flag.outputFlag(result), flag.dtypeFlag(), flag.threadsFlag(), flag.backendFlag(), flag.jsonFlag()];
  for (const option of [...shared, flag.tileSizeFlag(), ...flag.gpuFlags(), traceFlag()]) command.addOption(option);
  flag.addTableFlags(command).action(async () => {
    const flags = command.opts<Flags>();
    const site = { ...(await chooseSite(team, flags)), trace: flags.trace };
    checkTrace(team, flags);
    team.together(() => flag.configureEngine(flags));
    checkTableFlags([...command.args, ...INPUT_FLAGS.map((key) => command.getOptionValue(key) ?? "")], flags);
    checkOutput(site, flags);
    await run(site, flags, ...command.args);
  });
}
