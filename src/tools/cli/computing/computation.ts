/** What all commands that compute a matrix have in common: their flags, and the steps before any input is read. */

import type { Command } from "commander";
import * as flag from "../arguments/flags.js";
import { checkTableFlags } from "../arguments/input.js";
import { checkOutput } from "../output/result.js";
import { choosePlacement } from "../placement/choose.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { checkTrace, type TraceFlag, traceFlag } from "./trace.js";

export type ComputationFlags = flag.EngineFlags &
  flag.PlacementFlags &
  flag.DTypeFlag &
  flag.TableFlags &
  flag.OutputFlag &
  flag.JsonFlag &
  TraceFlag;

/** The flags that name a further input: the second matrix of eigh, and the first guess of solve. */
const INPUT_FLAGS = ["b", "x0"];

type Run<Flags> = (placement: Placement, flags: Flags, ...files: string[]) => void | Promise<void>;

/** Gives a command the shared flags and its action. `result` is what the help calls the matrix that `-o` writes. */
export function addComputation<Flags extends ComputationFlags>(
  command: Command,
  group: ProcessGroup,
  result: string,
  run: Run<Flags>,
): void {
  addComputationInMemory(command, group, result, run);
  flag.addPlacementFlags(command);
}

/** Like `addComputation`, but without the flags for MPI and disk, for a routine that runs only in memory. */
export function addComputationInMemory<Flags extends ComputationFlags>(
  command: Command,
  group: ProcessGroup,
  result: string,
  run: Run<Flags>,
): void {
  const shared = [flag.outputFlag(result), flag.dtypeFlag(), flag.threadsFlag(), flag.backendFlag(), flag.jsonFlag()];
  for (const option of [...shared, flag.tileSizeFlag(), ...flag.gpuFlags(), traceFlag()]) command.addOption(option);
  flag.addTableFlags(command).action(async () => {
    const flags = command.opts<Flags>();
    const placement = { ...(await choosePlacement(group, flags)), trace: flags.trace };
    checkTrace(group, flags);
    group.together(() => flag.configureEngine(flags));
    checkTableFlags([...command.args, ...INPUT_FLAGS.map((key) => command.getOptionValue(key) ?? "")], flags);
    checkOutput(placement, flags);
    await run(placement, flags, ...command.args);
  });
}
