/** `ashlar matmul A B [-o C]`: multiplies two matrices. */

import type { Command } from "commander";
import { promote } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { matmul } from "../../../packages/ashlar/index.js";

import { productError } from "../analysis/accuracy.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { measure } from "../computing/measure.js";
import { checkDeliverable, deliver } from "../output/result.js";
import { openLeft, openRight } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { fact, matrixFact } from "../text/facts.js";

export function addMatmul(program: Command, group: ProcessGroup): void {
  const command = program
    .command("matmul")
    .description("form C = A·B")
    .argument("<A>", "an m×k matrix")
    .argument("<B>", "a k×n matrix, or a vector");
  addComputation(command, group, "C", runMatmul);
}

function runMatmul(placement: Placement, flags: ComputationFlags, fileA: string, fileB: string): void {
  const A = openLeft(placement, fileA, flags);
  const { matrix: B, isVector } = openRight(placement, fileB, flags);
  const type = promote(A.type, B.type);
  // If the shapes disagree, `matmul` reports that, which is more useful than a complaint about the output.
  if (A.cols === B.rows) checkDeliverable(placement, { type, rows: A.rows, cols: B.cols }, flags);
  const work = { type, products: A.rows * A.cols * B.cols };
  const { result: C, facts } = measure(placement, "Multiplying", work, (options): AnyMatrix => matmul(A, B, options));
  const operands = [matrixFact("A", A, fileA), matrixFact("B", B, fileB), matrixFact("C", C, flags.output)];
  deliver(
    placement,
    { matrix: C, isVector },
    [...operands, fact("method", "gemm"), ...facts, productError(A, B, C)],
    flags,
  );
}
