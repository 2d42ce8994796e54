/** Runs the sweep that the flags of `ashlar test` ask for. */

import type { DType } from "../../../packages/ashlar/index.js";
import { routinesNamed } from "../../tester/catalogue.js";
import { IN_MEMORY, type Outcome, runCase } from "../../tester/run-case.js";
import { casesOf, type Sweep } from "../../tester/sweep.js";
import { configureEngine, type EngineFlags, type JsonFlag } from "../arguments/flags.js";
import { NUMERICAL_FAILURE } from "../exit.js";
import { checkCombination } from "../placement/choose.js";
import type { ProcessGroup } from "../processes/group.js";
import { asJson, asTable, type Tally } from "./output.js";

export interface TestFlags extends Sweep, EngineFlags, JsonFlag {
  readonly type?: readonly DType[];
  readonly mpi?: boolean;
  readonly seed: number;
  readonly repeat: number;
}

export async function runTests(group: ProcessGroup, names: readonly string[], flags: TestFlags): Promise<void> {
  const { seed, repeat, mpi } = flags;
  checkCombination({ mpi, grid: flags.grid?.[0] });
  const routines = [...new Set(names.flatMap(routinesNamed))];
  const ranks = mpi ? (await import("./ranks.js")).testOnRanks(flags.grid) : undefined;
  const cases = casesOf(routines, { ...flags, dtype: flags.dtype ?? flags.type, ranks: ranks?.size });
  group.together(() => configureEngine(flags));
  const gpu = flags.target?.includes("gpu") ? await (await import("./gpu.js")).testOnGpu(group) : undefined;
  const run = { seed, repeat, ranks: ranks?.size, gpu: gpu?.name };
  const format = flags.json ? asJson(run) : asTable(cases, run);
  const print = (text: string): unknown => group.isRoot && process.stdout.write(text);
  const settings = { seed, repeat, placement: ranks?.placement ?? (() => IN_MEMORY), allGather: group.allGather };
  const tally: Tally = { pass: 0, fail: 0, skipped: 0 };
  print(format.head);
  for (const [i, given] of cases.entries()) {
    const trial = (): Outcome => runCase(given, settings);
    const outcome = gpu && given.target === "gpu" ? gpu.metering(trial) : trial();
    tally[outcome.status]++;
    print(format.row(given, outcome, i === 0));
    // This waits for a turn of the event loop, because only then is the memory of a case's matrices given back.
    await new Promise(setImmediate);
    if (group.allGather(Boolean(process.stdout.errored)).includes(true)) break;
  }
  print(format.foot(tally));
  if (tally.fail > 0) process.exitCode = NUMERICAL_FAILURE;
}
