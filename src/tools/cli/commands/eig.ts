/** `ashlar eig A [--values-only] [-o R.npz]`: the eigenvalues and eigenvectors of any square matrix. */

import type { Command } from "commander";
import { type Complex, eig, eigvals, Matrix } from "../../../packages/ashlar/index.js";
import { nonsymmetricJob } from "../../../planning/jobs.js";
import { eigenpairError, standardSides, traceError } from "../analysis/probes.js";
import { type ValuesOnlyFlag, valuesOnlyFlag } from "../arguments/flags.js";
import { addComputationInMemory, type ComputationFlags } from "../computing/computation.js";
import { measure } from "../computing/measure.js";
import { asMatrix, checkArchive, deliverArrays } from "../output/arrays.js";
import { openSquare } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import { complexPlanePlot } from "../plots/complex-plane.js";
import { captionOf, checkPlot, drawPlot, type PlotFlag, plotFlag } from "../plots/file.js";
import type { ProcessGroup } from "../processes/group.js";
import { fact, matrixFact } from "../text/facts.js";

interface EigFlags extends ComputationFlags, ValuesOnlyFlag, PlotFlag {
  balance: boolean;
}

export function addEig(program: Command, group: ProcessGroup): void {
  const command = program
    .command("eig")
    .description("find the eigenvalues and eigenvectors of any square matrix, in memory")
    .argument("<A>", "a square matrix")
    .addOption(valuesOnlyFlag())
    .addOption(plotFlag("the eigenvalues in the complex plane"))
    .option("--no-balance", "do not permute and scale A first, as when its tiny entries are only noise");
  addComputationInMemory(command, group, "values and vectors", runEig);
}

async function runEig(placement: Placement, flags: EigFlags, fileA: string): Promise<void> {
  const { valuesOnly, balance } = flags;
  checkArchive(flags);
  checkPlot(placement.group, flags);
  const A = openSquare(placement, "eig", fileA, flags, "For another shape, use ashlar svd.") as Matrix;
  const work = nonsymmetricJob(valuesOnly ? "eigvals" : "eig", A);
  const { result, facts } = measure(
    placement,
    "Eigenvalues",
    work,
    (options): { values: Complex[]; vectors?: Matrix } =>
      valuesOnly ? { values: eigvals(A, { ...options, balance }) } : eig(A, { ...options, balance }),
  );
  const { values, vectors } = result;
  const error = vectors ? eigenpairError(standardSides(A), values, vectors) : traceError(A, values);
  const column = Matrix.generate(A.rows, 1, (i) => values[i], { dtype: "complex128" });
  const arrays = { values: { matrix: column, isVector: true }, ...(vectors && { vectors: asMatrix(vectors) }) };
  const report = [matrixFact("A", A, fileA), fact("method", "multishift-qr", "multishift QR"), ...facts, error];
  const plot = await drawPlot(placement.group, flags, () =>
    complexPlanePlot(`Eigenvalues of ${captionOf(fileA)}`, values),
  );
  deliverArrays(placement, arrays, [...report, ...plot], flags);
}
