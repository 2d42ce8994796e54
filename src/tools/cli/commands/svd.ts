/** `ashlar svd A [--values-only] [-o R.npz]`: the singular value decomposition. */

import { type Command, Option } from "commander";
import type { ReductionOption } from "../../../packages/ashlar/arguments/reduction.js";
import { checkReduction } from "../../../packages/ashlar/arguments/reduction.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { Matrix, type Svd, svd, svdvals } from "../../../packages/ashlar/index.js";
import { contentsOf } from "../../../packages/io/common/contents.js";
import { chooseReduction } from "../../../planning/methods/reduction.js";

import { diagonal, factorError, normError, orthogonalityError } from "../analysis/probes.js";
import { reductionFlag, type ValuesOnlyFlag, valuesOnlyFlag } from "../arguments/flags.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { measure } from "../computing/measure.js";
import { asMatrix, checkArchive, checkPrintable, deliverArrays } from "../output/arrays.js";
import { openLeft } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import { captionOf, checkPlot, drawPlot, type PlotFlag, plotFlag } from "../plots/file.js";
import { linePlot } from "../plots/line.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact, matrixFact } from "../text/facts.js";

interface SvdFlags extends ComputationFlags, ValuesOnlyFlag, PlotFlag, ReductionOption {
  full?: boolean;
}

export function addSvd(program: Command, group: ProcessGroup): void {
  const command = program
    .command("svd")
    .description("find the singular value decomposition A = U·diag(s)·Vh")
    .argument("<A>", "a matrix of any shape")
    .addOption(valuesOnlyFlag())
    .addOption(new Option("--full", "make U and Vh square").conflicts("valuesOnly"))
    .addOption(reductionFlag())
    .addOption(plotFlag("the singular values"));
  addComputation(command, group, "U, s and Vh", runSvd);
}

async function runSvd(placement: Placement, flags: SvdFlags, fileA: string): Promise<void> {
  const { valuesOnly, full } = flags;
  checkArchive(flags);
  checkPlot(placement.group, flags);
  const A = openLeft(placement, fileA, flags);
  const [type, m, n] = [A.type, Math.max(A.rows, A.cols), Math.min(A.rows, A.cols)];
  checkPrintable(placement, full ? { type, rows: m, cols: m } : A, flags);
  checkReduction("svd", flags, [A]);
  const reduction = chooseReduction("bidiagonal", [A], !valuesOnly, flags);
  const reducing = 2 * n * n * (m - n / 3);
  const title = `Singular values of ${captionOf(fileA)}`;
  const report = async (values: Float64Array, method: Fact, ...facts: Fact[]): Promise<Fact[]> => [
    matrixFact("A", A, fileA),
    method,
    fact("reduction", reduction),
    ...facts,
    ...(await drawPlot(placement.group, flags, () =>
      linePlot({ title, index: "index", value: "singular value", values }),
    )),
  ];

  if (valuesOnly) {
    const work = { type, products: reducing };
    const { result: s, facts } = measure(placement, "Singular values", work, (options) =>
      svdvals(A, { ...options, reduction }),
    );
    deliverArrays(
      placement,
      { s: contentsOf(s) },
      await report(s, fact("method", "dqds"), ...facts, normError(A, s, "s")),
      flags,
    );
    return;
  }
  const work = { type, products: reducing + n * (2 * m - n) * (full ? m : n) + (7 * n ** 3) / 3 };
  const { result, facts } = measure(
    placement,
    "SVD",
    work,
    (options): Svd<AnyMatrix> => svd(A, { ...options, full, reduction }),
  );
  const { U, s, Vh } = result;
  const method = fact("method", "divide-and-conquer", "divide and conquer");
  deliverArrays(
    placement,
    { U: asMatrix(U), s: contentsOf(s), Vh: asMatrix(Vh) },
    await report(s, method, ...facts, ...errorsOf(A, result)),
    flags,
  );
}

function errorsOf(A: AnyMatrix, { U, s, Vh }: Svd<AnyMatrix>): Fact[] {
  // With --full, Σ has the shape of A, so the vector is padded or cut to fit U.
  const resized = (x: Matrix): Matrix =>
    Matrix.generate(U.cols, 1, (i) => (i < s.length ? x.read(i, 0) : 0), { dtype: x.dtype });
  const padded = Array.from({ length: U.cols }, (_, i) => s[i] ?? 0);
  return [factorError(A, [U, diagonal(padded), resized, Vh], "UΣVᴴ"), orthogonalityError("Q", U, Vh.H)];
}
