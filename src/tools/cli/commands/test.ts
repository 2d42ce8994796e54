/** `ashlar test ROUTINE…`: checks and times routines on generated matrices. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { dtypes } from "../../../matrix/scalar.js";
import { methodsOf, ROUTINES } from "../../tester/catalogue.js";
import { KINDS } from "../../tester/matrices.js";
import { backendFlag, jsonFlag, parseCount, parseCountOrZero, parseGrid, threadsFlag } from "../arguments/flags.js";
import type { ProcessGroup } from "../processes/group.js";
import { listFlag, oneOf, parseCond, parseDims, rangeOf } from "../tester/lists.js";
import { runTests, type TestFlags } from "../tester/run.js";

const parseType = oneOf(dtypes, { s: "float32", d: "float64", c: "complex64", z: "complex128" });

/** The other operands take the seeds that follow the given one, and those must be safe integers too. */
const LARGEST_SEED = 2 ** 52;

export function addTest(program: Command, group: ProcessGroup): void {
  const command = program
    .command("test")
    .description("check and time routines on generated matrices")
    .argument("<routine...>", "from the list below, or all")
    .addHelpText("after", listRoutines);
  const kinds = Object.keys(KINDS);
  const swept = [
    listFlag("--dim <sizes>", "N, MxN or MxNxK (default: 100:500:200)", parseDims),
    listFlag("--type <types>", `${dtypes.join(", ")}, or s, d, c, z (default: float64)`, parseType),
    listFlag("--dtype <types>", "the same as --type", parseType).conflicts("type"),
    listFlag("--method <names>", "from the list below, two joined by +, default, or all", (name) => [name]),
    listFlag("--matrix <kinds>", `${kinds.join(", ")} (default: by the routine)`, oneOf(kinds)),
    listFlag("--cond <numbers>", "for geometric, even, clustered and one-small (default: 100)", rangeOf(parseCond)),
    listFlag("--tile-size <counts>", "the rows and columns of a tile (default: by the size)", rangeOf(parseCount)),
    listFlag("--lookahead <counts>", "the steps that panels may run ahead (default: 1)", rangeOf(parseCountOrZero)),
    listFlag("--target <kinds>", "cpu or gpu (default: cpu)", oneOf(["cpu", "gpu"])),
    listFlag("--grid <PxQ>", "with --mpi: the arrangement of the ranks (default: the squarest)", (x) => [parseGrid(x)]),
  ];
  for (const option of swept) command.addOption(option.helpGroup("Lists, as a,b,c or from:to:step with both ends:"));
  const fixed = [
    new Option("--mpi", "spread the matrices over the ranks that mpirun started"),
    new Option("--seed <number>", "decides the random matrices").argParser(parseSeed).default(1),
    new Option("--repeat <count>", "report the best time and the worst ratio of so many calls")
      .argParser(parseCount)
      .default(1),
  ];
  for (const option of [...fixed, threadsFlag(), backendFlag(), jsonFlag()]) command.addOption(option);
  command.action((names: string[], flags: TestFlags) => runTests(group, names, flags));
}

function parseSeed(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= LARGEST_SEED) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0 to 2⁵².");
}

function listRoutines(): string {
  const labels = [...ROUTINES].map(([name, { synonyms }]) => [name, ...synonyms].join(", "));
  const width = Math.max(...labels.map(({ length }) => length));
  const lines = [...ROUTINES.values()].map(
    (routine, i) => `${labels[i].padEnd(width)}  ${methodsOf(routine).join(", ")}`,
  );
  return ["\nRoutines, their other names, and their methods:", ...lines.map((line) => line.trimEnd())].join("\n  ");
}
