/** `ashlar lstsq A B [-o X]`: solves a least-squares problem. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { formatScalar } from "../../../matrix/format.js";
import { promote } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { type LeastSquares, type LstsqOptions, lstsq } from "../../../packages/ashlar/index.js";
import { checkQrMethod } from "../../../packages/ashlar/qr.js";
import { qrJob } from "../../../planning/jobs.js";
import { chooseQr } from "../../../planning/methods/qr.js";

import { leastSquaresError } from "../analysis/accuracy.js";
import { QR_TITLES } from "../analysis/methods.js";
import { parseNumber } from "../arguments/flags.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { measure } from "../computing/measure.js";
import { checkDeliverable, deliver } from "../output/result.js";
import { openLeft, openRightHandSides } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { advising } from "../text/advice.js";
import { type Fact, fact, matrixFact } from "../text/facts.js";

type LstsqFlags = ComputationFlags & Pick<LstsqOptions, "method" | "rcond">;

const ADVICE = { "not-positive-definite": "Leave out --method." };

export function addLstsq(program: Command, group: ProcessGroup): void {
  const command = program
    .command("lstsq")
    .description("find the shortest X with the least ‖A·X − B‖")
    .argument("<A>", "a matrix of any shape")
    .argument("<B>", "right-hand sides, as columns")
    .addOption(new Option("--method <name>", "how to factor A (default: by its shape)").choices(Object.keys(QR_TITLES)))
    .option("--rcond <fraction>", "take singular values under this fraction of the largest for zero", parseCut);
  addComputation(command, group, "X", runLstsq);
}

function runLstsq(placement: Placement, flags: LstsqFlags, fileA: string, fileB: string): void {
  const A = openLeft(placement, fileA, flags);
  const { matrix: B, isVector } = openRightHandSides(placement, fileB, A, fileA, flags);
  const type = promote(A.type, B.type);
  checkDeliverable(placement, { type, rows: A.cols, cols: B.cols }, flags);
  const tall = A.rows < A.cols ? A.T : A;
  const method = checkQrMethod(flags) ?? chooseQr(tall);
  const products = (columns?: number): number => qrJob(type, tall.rows, tall.cols, method, columns).products;
  const work = { type, products: products() + products(B.cols) };
  const { result, facts } = measure(
    placement,
    QR_TITLES[method],
    work,
    (options): LeastSquares<AnyMatrix> =>
      advising(ADVICE, () => lstsq(A, B, { ...options, method, rcond: flags.rcond })),
  );
  const { x: X, rank, residualNorms } = result;
  const isDeficient = rank < tall.cols;
  const report = [
    matrixFact("A", A, fileA),
    matrixFact("B", B, fileB),
    matrixFact("X", X, flags.output),
    fact("method", method, QR_TITLES[method] + (isDeficient ? ", then the SVD" : "")),
    ...facts,
    fact("rank", rank, isDeficient ? `${rank} of ${tall.cols}` : `${rank} (full)`),
    residualFact(residualNorms),
    leastSquaresError(A, X, B),
  ];
  deliver(placement, { matrix: X, isVector }, report, flags);
}

function residualFact(norms: Float64Array): Fact {
  const largest = formatScalar(norms.reduce((most, norm) => Math.max(most, norm), 0));
  const text = `${largest.padEnd(8)} ‖b − Ax‖₂${norms.length > 1 ? `, the largest of ${norms.length}` : ""}`;
  return { label: "residual norm", text, json: { residualNorms: [...norms] } };
}

function parseCut(text: string): number {
  const cut = parseNumber(text);
  if (cut >= 0 && cut < 1) return cut;
  throw new InvalidArgumentError("It must be a number of at least 0 and below 1.");
}
