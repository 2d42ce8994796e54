/** `ashlar eigh A [--b B] [--values-only] [-o R.npz]`: the Hermitian eigenproblem, standard or generalized. */

import { type Command, InvalidArgumentError, Option } from "commander";
import type { Spec } from "vega";
import { promote } from "../../../matrix/scalar.js";
import type { ReductionOption } from "../../../packages/ashlar/arguments/reduction.js";
import { checkReduction } from "../../../packages/ashlar/arguments/reduction.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import {
  ArgumentError,
  type EighOptions,
  eigh,
  eigvalsh,
  type Options,
  type Subset,
} from "../../../packages/ashlar/index.js";
import { contentsOf } from "../../../packages/io/common/contents.js";
import { chooseReduction } from "../../../planning/methods/reduction.js";

import { eigenpairError, normError, orthogonalityError, type Sides, standardSides } from "../analysis/probes.js";
import { parseNumber, reductionFlag, type ValuesOnlyFlag, valuesOnlyFlag } from "../arguments/flags.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { measure } from "../computing/measure.js";
import { asMatrix, checkArchive, checkPrintable, deliverArrays } from "../output/arrays.js";
import { openLeft, openSquare } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import { captionOf, checkPlot, drawPlot, type PlotFlag, plotFlag } from "../plots/file.js";
import { linePlot } from "../plots/line.js";
import type { ProcessGroup } from "../processes/group.js";
import { advising } from "../text/advice.js";
import { type Fact, fact, matrixFact } from "../text/facts.js";

type Range = readonly [number, number];
type Kind = NonNullable<EighOptions["type"]>;

interface EighFlags extends ComputationFlags, ValuesOnlyFlag, PlotFlag, ReductionOption, Pick<EighOptions, "method"> {
  b?: string;
  type?: `${Kind}`;
  subsetIndex?: Range;
  subsetValue?: Range;
}

const TITLES = { "divide-and-conquer": "divide and conquer", qr: "implicit QR" };

const PENCILS: Record<Kind, (A: AnyMatrix, B: AnyMatrix) => Sides> = {
  1: (A, B) => ({ left: [A], right: [B], formula: "‖Ay − Bz‖ / (‖A‖‖y‖ + ‖B‖‖z‖)" }),
  2: (A, B) => ({ left: [A, B], right: [], formula: "‖ABy − z‖ / (‖A‖‖B‖‖y‖ + ‖z‖)" }),
  3: (A, B) => ({ left: [B, A], right: [], formula: "‖BAy − z‖ / (‖A‖‖B‖‖y‖ + ‖z‖)" }),
};

const ADVICE = { "not-hermitian": "For any square matrix, use ashlar eig." };
const PENCIL_ADVICE = {
  "not-hermitian": "Both matrices must be Hermitian.",
  "not-positive-definite": "For another pencil, use ashlar eig on the result of ashlar solve B A.",
};

export function addEigh(program: Command, group: ProcessGroup): void {
  const command = program
    .command("eigh")
    .description("find the eigenvalues and eigenvectors of a Hermitian matrix")
    .argument("<A>", "a Hermitian or real symmetric matrix")
    .option("--b <file>", "a positive definite B, for a generalized problem")
    .addOption(
      new Option("--type <number>", "with --b: Ax = λBx (1, the default), ABx = λx or BAx = λx").choices(
        Object.keys(PENCILS),
      ),
    )
    .addOption(valuesOnlyFlag())
    .option(
      "--subset-index <from:to>",
      "only these eigenvalues, counted from 0 upwards, without the last",
      parseIndices,
    )
    .addOption(
      new Option("--subset-value <low:high>", "only those with low ≤ λ < high")
        .argParser(parseValues)
        .conflicts("subsetIndex"),
    )
    .addOption(
      new Option("--method <name>", "for the tridiagonal matrix (default: the faster)").choices(Object.keys(TITLES)),
    )
    .addOption(reductionFlag())
    .addOption(plotFlag("the eigenvalues"));
  addComputation(command, group, "values and vectors", runEigh);
}

async function runEigh(placement: Placement, flags: EighFlags, fileA: string): Promise<void> {
  const { valuesOnly, method = valuesOnly ? "qr" : "divide-and-conquer" } = flags;
  if (flags.type && flags.b === undefined) throw new ArgumentError("--type is for a generalized problem. Add --b.");
  checkArchive(flags);
  checkPlot(placement.group, flags);
  const A = openSquare(placement, "eigh", fileA, flags, "For another shape, use ashlar svd.");
  const B = flags.b === undefined ? undefined : openLeft(placement, flags.b, flags);
  const [n, type, kind] = [A.rows, promote(A.type, (B ?? A).type), Number(flags.type ?? 1) as Kind];
  const subset = subsetOf(flags, n);
  const cols = subset && "index" in subset ? subset.index[1] - subset.index[0] : n;
  checkPrintable(placement, { type, rows: n, cols }, flags);

  checkReduction("eigh", flags, [A]);
  const reduction = chooseReduction("hermitian", [A], !valuesOnly, flags);
  const own = { subset, method, reduction, ...(B && { b: B, type: kind }) };
  const call = (options: Options): { values: Float64Array; vectors?: AnyMatrix } =>
    valuesOnly ? { values: eigvalsh(A, { ...options, ...own }) } : eigh(A, { ...options, ...own });
  const products = n * n * ((B ? 4 / 3 : 2 / 3) * n + (valuesOnly ? 0 : (B ? 13 / 6 : 5 / 3) * cols));
  const { result, facts } = measure(placement, "Eigenvalues", { type, products }, (options) =>
    advising(B ? PENCIL_ADVICE : ADVICE, () => call(options)),
  );

  const { values, vectors } = result;
  const errors: Fact[] = [];
  if (vectors) errors.push(eigenpairError(B ? PENCILS[kind](A, B) : standardSides(A), values, vectors));
  if (vectors && !B) errors.push(orthogonalityError("V", vectors));
  if (!vectors && !B && values.length === n) errors.push(normError(A, values, "λ"));
  const report = [
    matrixFact("A", A, fileA),
    ...(B ? [matrixFact("B", B, flags.b), fact("type", kind)] : []),
    fact("method", method, TITLES[method]),
    fact("reduction", reduction),
    ...facts,
    ...errors,
    ...(await drawPlot(placement.group, flags, () => spectrumOf(values, fileA, flags))),
  ];
  deliverArrays(
    placement,
    { values: contentsOf(values), ...(vectors && { vectors: asMatrix(vectors) }) },
    report,
    flags,
  );
}

function spectrumOf(values: Float64Array, fileA: string, { b, subsetIndex, subsetValue }: EighFlags): Spec {
  const title = `Eigenvalues of ${captionOf(fileA)}${b === undefined ? "" : ` and ${captionOf(b)}`}`;
  const index = subsetValue ? "index in the subset" : "index";
  return linePlot({ title, index, value: "eigenvalue", values, first: subsetIndex?.[0] });
}

function subsetOf({ subsetIndex, subsetValue }: EighFlags, n: number): Subset | undefined {
  if (!subsetIndex) return subsetValue && { value: subsetValue };
  const [from, to] = [subsetIndex[0], subsetIndex[1] === Infinity ? n : subsetIndex[1]];
  if (Math.max(from, to) <= n) return { index: [from, to] };
  throw new ArgumentError(`A has ${n} eigenvalues, so --subset-index must lie within 0:${n}.`);
}

function parseIndices(text: string): Range {
  const range = /^\d*:\d*$/.test(text) ? rangeOf(text, 0) : undefined;
  if (range) return range;
  throw new InvalidArgumentError(
    "It must be two whole numbers in ascending order, such as 0:10. Either may be left out.",
  );
}

function parseValues(text: string): Range {
  const range = rangeOf(text, -Infinity);
  if (range) return range;
  throw new InvalidArgumentError("It must be two numbers in ascending order, such as -1:2.5. Either may be left out.");
}

function rangeOf(text: string, least: number): Range | undefined {
  const ends = text.split(":").map((end, k) => (end === "" ? [least, Infinity][k] : parseNumber(end)));
  return ends.length === 2 && ends[0] <= ends[1] ? [ends[0], ends[1]] : undefined;
}
