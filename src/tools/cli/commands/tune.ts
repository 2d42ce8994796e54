/** `ashlar tune`: searches for this machine's fastest constants, and saves them in a profile. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { ArgumentError, configure, info } from "../../../packages/ashlar/index.js";
import { hardwareKey, profilePath } from "../../../platform/hardware.js";
import type { Outcome } from "../../tuner/race.js";
import * as flag from "../arguments/flags.js";
import { printReport } from "../output/report.js";
import { engineFacts, type Fact, fact, timeFact } from "../text/facts.js";

interface TuneFlags extends flag.EngineFlags, flag.JsonFlag, flag.OutputFlag {
  seconds: number;
  target: "cpu" | "gpu" | "both";
}

/** The search gets this share of `--seconds`. The rest is for starting up and for the last run. */
const SEARCH_SHARE = 0.93;

export function addTune(program: Command): void {
  program
    .command("tune")
    .description("find the fastest kernels, cache blocks and tiles for this machine")
    .option("--seconds <count>", "the time to take", parseSeconds, 120)
    .addOption(new Option("--target <kind>", "what to tune").choices(["cpu", "gpu", "both"]).default("cpu"))
    .option("-o, --output <file>", "the profile (default: ASHLAR_PROFILE, or ~/.config/ashlar/profile.json)")
    .addOption(flag.threadsFlag())
    .addOption(flag.backendFlag())
    .addOption(flag.jsonFlag())
    .action(runTune);
}

async function runTune(flags: TuneFlags): Promise<void> {
  const start = performance.now();
  // The output file becomes the active profile, so that the new results are added to those that it holds.
  if (flags.output !== undefined) process.env.ASHLAR_PROFILE = flags.output;
  const path = profilePath();
  if (!path) throw new ArgumentError("There is no place for the profile. Name a file with -o.");
  const { prepareProfile, saveProfile, tune } = await import("../../tuner/tune.js");
  prepareProfile(path);
  flag.configureEngine(flags);
  if (flags.backend === "blas") throw new ArgumentError("A vendor's BLAS cannot be tuned. Choose another --backend.");
  configure({ blas: null });
  if (flags.target !== "cpu") await (await import("../../../packages/gpu/index.js")).enableGpu();

  const outcomes: Outcome[] = [];
  await tune({
    seconds: SEARCH_SHARE * flags.seconds,
    tunesProcessor: flags.target !== "gpu",
    tunesGpu: flags.target !== "cpu",
    onOutcome(outcome): void {
      process.stderr.write(`${outcome.title}: ${outcome.winner}\n`);
      outcomes.push(outcome);
    },
  });
  const aside = saveProfile(path);
  printReport(
    [
      fact("hardware", hardwareKey()),
      fact("back end", info().kernels),
      ...engineFacts().filter(({ label }) => label === "threads"),
      ...outcomes.map(outcomeFact),
      { label: "profile", text: path, json: { profile: path, searches: outcomes } },
      ...(aside ? [fact("moved aside", aside)] : []),
      timeFact((performance.now() - start) / 1000),
    ],
    flags,
  );
}

function outcomeFact({ title, pruned, standings, winner }: Outcome): Fact {
  const count = (test: (measurement: Outcome["standings"][number]) => unknown): number => standings.filter(test).length;
  const rate = standings.find(({ label }) => label === winner)?.gflops;
  const gain =
    winner === standings[0].label
      ? "the default"
      : `${((rate ?? 0) / (standings[0].gflops ?? 1)).toFixed(2)} times the default`;
  const counts = [
    `${Object.values(pruned).reduce((a, b) => a + b, 0)} ruled out`,
    `${count(({ rejected }) => rejected)} rejected`,
    `${count(({ gflops }) => gflops)} timed`,
    `${count(({ gflops, rejected }) => !gflops && !rejected)} not reached`,
  ].filter((text) => !text.startsWith("0 "));
  return {
    label: title,
    text: [`${winner}: ${rate ? `${rate.toPrecision(3)} GFLOP/s, ` : ""}${gain}`, counts.join(", ")],
    json: {},
  };
}

function parseSeconds(text: string): number {
  const seconds = flag.parseNumber(text);
  if (seconds >= 1 && seconds < Infinity) return seconds;
  throw new InvalidArgumentError("It must be a number from 1 up.");
}
