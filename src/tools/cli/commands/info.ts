/** `ashlar info [A]`: describes a matrix, or how Ashlar runs on this machine. */

import type { Command } from "commander";
import { formatBytes } from "../../../matrix/errors.js";
import { formatScalar } from "../../../matrix/format.js";
import { type ScalarType, scalarType } from "../../../matrix/scalar.js";
import { ArgumentError, info, Matrix } from "../../../packages/ashlar/index.js";
import { fitsDense } from "../../../packages/io/common/entry-list.js";
import { SparseMatrix } from "../../../packages/sparse/index.js";
import { memoryLimit } from "../../../platform/memory.js";
import { conditioningOf } from "../analysis/conditioning.js";
import { denseProperties, type MatrixProperties } from "../analysis/properties.js";
import { sparseProperties } from "../analysis/sparse-properties.js";
import * as flag from "../arguments/flags.js";
import { checkTableFlags, loadStored } from "../arguments/input.js";
import { printReport } from "../output/report.js";
import { captionOf, checkPlot, drawPlot, type PlotFlag, plotFlag } from "../plots/file.js";
import { heatMap } from "../plots/heat-map.js";
import type { ProcessGroup } from "../processes/group.js";
import { advising } from "../text/advice.js";
import { engineFacts, type Fact, fact, matrixFact } from "../text/facts.js";

interface InfoFlags extends flag.EngineFlags, flag.TableFlags, flag.JsonFlag, PlotFlag {
  quick?: boolean;
}

/** Names with their tests. A matrix gets the name of the first test that it passes. */
type Kinds = readonly (readonly [string, (A: MatrixProperties, type: ScalarType) => boolean])[];

const SHAPES: Kinds = [
  ["diagonal", (A) => A.isTriangular("lower") && A.isTriangular("upper")],
  ["lower-triangular", (A) => A.isTriangular("lower")],
  ["upper-triangular", (A) => A.isTriangular("upper")],
];

const SYMMETRIES: Kinds = [
  ["hermitian", (A, type) => type.isComplex && A.mirrors(1, -1)],
  ["symmetric", (A) => A.mirrors(1, 1)],
  ["skew-symmetric", (A) => A.mirrors(-1, -1)],
];

const ADVICE = { resource: "Add --quick, which needs no copy of A." };

/** A dense matrix must fit in memory twice: as A, and as the copy that a decomposition works on. */
const COPIES = 2;

export function addInfo(program: Command, group: ProcessGroup): void {
  const command = program
    .command("info")
    .description("describe a matrix, or how Ashlar runs on this machine")
    .argument("[A]", "a matrix")
    .option("--quick", "leave out definiteness, condition and rank, which take a decomposition")
    .addOption(plotFlag("a heat map of A"))
    .addOption(flag.threadsFlag())
    .addOption(flag.backendFlag())
    .addOption(flag.jsonFlag());
  flag.addTableFlags(command).action(async (file: string | undefined, flags: InfoFlags) => {
    const forMatrix = (["quick", "plot", ...flag.TABLE_FLAGS] as const).find((key) => flags[key] !== undefined);
    if (forMatrix && file === undefined)
      throw new ArgumentError(`--${forMatrix} is for a matrix. Name its file after info.`);
    flag.configureEngine(flags);
    const subject = file === undefined ? hostFacts(program.version()) : await describeFile(group, file, flags);
    printReport([...subject, ...engineFacts(), ...blasFacts()], flags);
  });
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

async function describeFile(group: ProcessGroup, file: string, flags: InfoFlags): Promise<Fact[]> {
  checkPlot(group, flags);
  checkTableFlags([file], flags);
  const stored = loadStored(file, flags, (list) => list.mostEntries !== undefined && !fitsDense(list, COPIES));
  const A = stored instanceof SparseMatrix ? stored : stored.matrix;
  const type = scalarType(A.dtype);
  const properties = A instanceof SparseMatrix ? sparseProperties(A.csr) : denseProperties(A);
  const { nonzero, nonFinite, norms } = properties;
  const isDecomposed = A instanceof Matrix && nonFinite === 0 && A.rows * A.cols > 0 && !flags.quick;
  const conditioning = isDecomposed ? advising(ADVICE, () => conditioningOf(A)) : undefined;
  const bytes = A.rows * A.cols * type.bytes;
  const normsInWords = Object.entries(norms).map(([kind, value]) => `${formatScalar(value)} (${kind})`);
  return [
    matrixFact("A", A, file),
    ...structureFacts(properties, type, conditioning?.isHermitian),
    ...(conditioning?.facts ?? []),
    ...(A instanceof SparseMatrix
      ? [fact("stored entries", A.nnz, `${A.nnz}, kept sparse: too large to decompose`)]
      : []),
    fact("nonzeros", nonzero, `${nonzero} of ${A.rows * A.cols}`),
    fact("non-finite", nonFinite, nonFinite === 0 ? [] : `${nonFinite} NaN or infinite`),
    fact("norms", norms, normsInWords.join(", ")),
    fact("dense size", bytes, formatBytes(bytes)),
    ...(await drawPlot(group, flags, () => heatMap(captionOf(file), A))),
  ];
}

function structureFacts(A: MatrixProperties, type: ScalarType, isNearlyHermitian: boolean | undefined): Fact[] {
  const [shape, exact] = [SHAPES, SYMMETRIES].map((kinds) => kinds.find(([, fits]) => fits(A, type))?.[0]);
  const nearly = isNearlyHermitian ? `nearly-${type.isComplex ? "hermitian" : "symmetric"}` : undefined;
  const symmetry = exact ?? nearly ?? "unsymmetric";
  return [
    fact("structure", shape ?? exact ?? "general", shape ?? []),
    fact("symmetry", symmetry, symmetry.replace(/^nearly-(.*)/, "$1 up to rounding")),
  ];
}
