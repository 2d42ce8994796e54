/** Runs the sweep that the flags of `ashlar test` ask for. */

import type { DType } from "../../../packages/ashlar/index.js";
import { routinesNamed } from "../../tester/catalogue.js";
import { casesOf, type Sweep } from "../../tester/sweep.js";
import { IN_MEMORY, type Outcome, runCase } from "../../tester/trial.js";
import { configureEngine, type EngineFlags, type JsonFlag } from "../arguments/flags.js";
import { NUMERICAL_FAILURE } from "../exit.js";
import { checkCombination } from "../placement/choose.js";
import type { Team } from "../processes/team.js";
import { asJson, asTable, type Tally } from "./output.js";

export interface TestFlags extends Sweep, EngineFlags, JsonFlag {
  readonly type?: readonly DType[];
  readonly mpi?: boolean;
  readonly seed: number;
  readonly repeat: number;
}

export async function runTests(team: Team, names: readonly string[], flags: TestFlags): Promise<void> {
  const { seed, repeat, mpi } = flags;
  checkCombination({ mpi, grid: flags.grid?.[0] });
  const routines = [...new Set(names.flatMap(routinesNamed))];
  const ranks = mpi ? (await import("./ranks.js")).testOnRanks(flags.grid) : undefined;
  const cases = casesOf(routines, { ...flags, dtype: flags.dtype ?? flags.type, ranks: ranks?.size });
  team.together(() => configureEngine(flags));
  const gpu = flags.target?.includes("gpu") ? await (await import("./gpu.js")).testOnGpu(team) : undefined;
  const run = { seed, repeat, ranks: ranks?.size, gpu: gpu?.name };
  const format = flags.json ? asJson(run) : asTable(cases, run);
  const print = (text: string): unknown => team.isLeader && process.stdout.write(text);
  const conditions = { seed, repeat, placement: ranks?.placement ?? (() => IN_MEMORY), share: team.share };
  const tally: Tally = { pass: 0, fail: 0, skipped: 0 };
  print(format.head);
  for (const [i, given] of cases.entries()) {
    const trial = (): Outcome => runCase(given, conditions);
    const outcome = gpu && given.target === "gpu" ? gpu.metering(trial) : trial();
    tally[outcome.status]++;
    print(format.row(given, outcome, i === 0));
    // The memory of a case's matrices is given back between turns of the event loop.
    await new Promise(setImmediate);
    if (team.share(Boolean(process.stdout.errored)).includes(true)) break;
  }
  print(format.foot(tally));
  if (tally.fail > 0) process.exitCode = NUMERICAL_FAILURE;
}
