/** The flags of `solve --method`, and the library's options that they stand for. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { ArgumentError, AshlarError } from "../../../packages/ashlar/index.js";
import { PRECONDITIONERS } from "../../../packages/sparse/operators/preconditioners.js";
import { type PlacementFlags, parseCount, parseCountOrZero, parseNumber } from "../arguments/flags.js";
import type { PlotFlag } from "../plots/file.js";

const METHODS = ["cg", "gmres", "ca-gmres"] as const;
export type MethodName = (typeof METHODS)[number];

export interface IterationFlags extends PlotFlag {
  method?: MethodName;
  rtol?: number;
  preconditioner?: (typeof PRECONDITIONERS)[number];
  maxIterations?: number;
  restart?: number;
  step?: number;
  powersStep?: number | "auto";
  orthogonalization?: "cholqr" | "cholqr-dd";
  x0?: string;
}

/** The methods that each flag applies to. */
const HEEDED_BY: Record<Exclude<keyof IterationFlags, "method">, readonly MethodName[]> = {
  rtol: METHODS,
  preconditioner: METHODS,
  maxIterations: METHODS,
  x0: METHODS,
  plot: METHODS,
  restart: ["gmres", "ca-gmres"],
  step: ["ca-gmres"],
  powersStep: ["ca-gmres"],
  orthogonalization: ["ca-gmres"],
};

const FOR_FACTORIZATIONS = ["assume", "pivoting", "threshold", "memory", "grid"] as const;

/** Other names for methods and preconditioners, in lower case and with nothing but letters and digits. */
const SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  cg: ["pcg", "conjugategradient", "conjugategradients"],
  jacobi: ["diagonal", "diag"],
  ic: ["ic0", "icc", "ichol", "ichol0", "incompletecholesky"],
  ilu: ["ilu0", "incompletelu"],
};

export function addIterationFlags(command: Command): void {
  const options = [
    choice("--method <name>", "iterate on A as a sparse matrix, and do not factor it", METHODS),
    choice("--preconditioner <name>", "ic is incomplete Cholesky, and ilu is ILU(0); by default none", PRECONDITIONERS),
    new Option("--rtol <ratio>", "the ‖b − Ax‖/‖b‖ to reach (default: 1e-8, or 1e-4 in single)").argParser(parseRatio),
    new Option("--max-iterations <count>", "for each column of B (default: 10n, and at least 1000)").argParser(
      parseCountOrZero,
    ),
    new Option("--x0 <file>", "the first guess, in the shape of B (default: zero)"),
    new Option("--restart <count>", "gmres, ca-gmres: the iterations in a cycle (default: 30)").argParser(parseCount),
    new Option("--step <count>", "ca-gmres: the vectors in a block (default: 10)").argParser(parseCount),
    new Option(
      "--powers-step <count>",
      "ca-gmres with --mpi: the products for each exchange (default: auto)",
    ).argParser((text) => (text === "auto" ? text : parseCount(text))),
    choice("--orthogonalization <name>", "ca-gmres: by default cholqr", ["cholqr", "cholqr-dd"]),
    new Option("--plot <file.svg>", "draw the convergence history"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Iterative methods:"));
}

/** Refuses a flag that the method, or the lack of one, has no use for. */
export function checkIterationFlags(
  flags: IterationFlags & PlacementFlags & Partial<Record<(typeof FOR_FACTORIZATIONS)[number] | "precision", unknown>>,
): void {
  const { method } = flags;
  for (const [key, methods] of Object.entries(HEEDED_BY)) {
    if (flags[key as keyof IterationFlags] === undefined || (method && methods.includes(method))) continue;
    const advice = method ? `, not ${method}. Leave it out.` : ". Add that, or leave it out.";
    throw new ArgumentError(`${flagOf(key)} is for --method ${methods.join("|")}${advice}`);
  }
  if (!method) return;
  const direct = FOR_FACTORIZATIONS.find((key) => flags[key] !== undefined);
  if (direct || flags.precision === "mixed-gmres") {
    const given = direct ? `--${direct}` : "--precision mixed-gmres";
    throw new ArgumentError(`${given} is for a dense factorization, not --method ${method}. Leave out one of the two.`);
  }
  if (flags.powersStep !== undefined && !flags.mpi) {
    throw new ArgumentError("--powers-step spaces the messages between ranks. Add --mpi, or leave it out.");
  }
}

/** Pairs of how a solver's message names an option, and the flag to name instead. */
const WORDINGS: readonly (readonly [RegExp, string | ((word: string) => string)])[] = [
  [/\bcaGmres\b/g, "ca-gmres"],
  [/\b(?:rtol|maxIterations|powersStep)\b/g, flagOf],
  [/\blonger restart\b/, "longer --restart"],
  [/\b(use|or) gmres\b/gi, "$1 --method gmres"],
  [/\b(such as|with|but) "?(ic|ilu|jacobi)\b"?/g, "$1 --preconditioner $2"],
];

/** Rewrites the message of a solver's error so that it names flags instead of options. */
export function inTermsOfFlags(error: unknown): unknown {
  if (!(error instanceof AshlarError)) return error;
  for (const [words, flag] of WORDINGS) error.message = error.message.replace(words, flag as string);
  return error;
}

function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** An option that takes its choices in any case, with any punctuation, and under their other names. */
function choice(flags: string, description: string, choices: readonly string[]): Option {
  const bare = (word: string): string => word.toLowerCase().replace(/[^a-z\d]/g, "");
  return new Option(flags, description).choices(choices).argParser((text) => {
    const meant = choices.find((name) => [bare(name), ...(SPELLINGS[name] ?? [])].includes(bare(text)));
    if (meant) return meant;
    throw new InvalidArgumentError(`Allowed choices are ${choices.join(", ")}.`);
  });
}

function parseRatio(text: string): number {
  const ratio = parseNumber(text);
  if (ratio >= 0 && ratio < Infinity) return ratio;
  throw new InvalidArgumentError("It must be a number of at least 0, such as 1e-10.");
}
