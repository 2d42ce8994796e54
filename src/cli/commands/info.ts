/** `ashlar info [A]` */

import type { Command } from "commander";
import { info, type Matrix, norm } from "../../index.js";
import { formatBytes } from "../../matrix/errors.js";
import { formatScalar } from "../../matrix/format.js";
import { memoryLimit } from "../../platform/memory.js";
import { engineFacts, type Fact, fact, matrixFact } from "../facts.js";
import * as flag from "../flags.js";
import { loadInput } from "../input.js";
import { countEntries, isHermitian, isSkewSymmetric, isSymmetric, isTriangular } from "../properties.js";
import { printReport } from "../report.js";

/** The first that fits names the matrix. */
const STRUCTURES: readonly (readonly [string, (A: Matrix) => boolean])[] = [
  ["diagonal", (A) => isTriangular(A, "lower") && isTriangular(A, "upper")],
  ["lower-triangular", (A) => isTriangular(A, "lower")],
  ["upper-triangular", (A) => isTriangular(A, "upper")],
  ["hermitian", (A) => A.type.isComplex && isHermitian(A)],
  ["symmetric", isSymmetric],
  ["skew-symmetric", isSkewSymmetric],
];

export function addInfo(program: Command): void {
  program
    .command("info")
    .description("describe a matrix, or how Ashlar runs on this machine")
    .argument("[A]", "a matrix")
    .addOption(flag.threadsFlag())
    .addOption(flag.backendFlag())
    .addOption(flag.jsonFlag())
    .action(runInfo);
}

function runInfo(file: string | undefined, flags: flag.EngineFlags & flag.JsonFlag, command: Command): void {
  flag.configureEngine(flags);
  const subject = file === undefined ? hostFacts(command.parent?.version()) : entryFacts(loadInput(file).matrix, file);
  printReport([...subject, ...engineFacts(), ...blasFacts()], flags);
}

function hostFacts(version: string | undefined): Fact[] {
  const { backends } = info();
  return [
    fact("version", version),
    fact("node", process.versions.node),
    fact("platform", `${process.platform} ${process.arch}`),
    fact("memory", memoryLimit(), formatBytes(memoryLimit())),
    { label: "available", text: backends.join(", "), json: { backends } },
  ];
}

function blasFacts(): Fact[] {
  const { blas, kernels } = info();
  return [
    { label: "BLAS", text: blas === null ? [] : `${blas}, with ${kernels} for the rest`, json: { blas, kernels } },
  ];
}

function entryFacts(A: Matrix, file: string): Fact[] {
  const { nonzero, nonFinite } = countEntries(A);
  const bytes = A.rows * A.cols * A.type.bytes;
  const norms = { "1": norm(A, 1), inf: norm(A, "inf"), fro: norm(A, "fro"), max: norm(A, "max") };
  const normsInWords = Object.entries(norms).map(([kind, value]) => `${formatScalar(value)} (${kind})`);
  return [
    matrixFact("A", A, file),
    fact("structure", STRUCTURES.find(([, fits]) => fits(A))?.[0] ?? "general"),
    fact("nonzeros", nonzero, `${nonzero} of ${A.rows * A.cols}`),
    fact("non-finite", nonFinite, nonFinite === 0 ? [] : `${nonFinite} NaN or infinite`),
    fact("norms", norms, normsInWords.join(", ")),
    fact("dense size", bytes, formatBytes(bytes)),
  ];
}
