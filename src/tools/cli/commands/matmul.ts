/** `ashlar matmul A B [-o C]` */

import type { Command } from "commander";
import { promote } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { matmul } from "../../../packages/ashlar/index.js";

import { productError } from "../analysis/accuracy.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { measure } from "../computing/measure.js";
import { checkDeliverable, deliver } from "../output/result.js";
import { openLeft, openRight } from "../placement/operands.js";
import type { Site } from "../placement/placement.js";
import type { Team } from "../processes/team.js";
import { fact, matrixFact } from "../text/facts.js";

export function addMatmul(program: Command, team: Team): void {
  const command = program
    .command("matmul")
    .description("form C = A·B")
    .argument("<A>", "an m×k matrix")
    .argument("<B>", "a k×n matrix, or a vector");
  addComputation(command, team, "C", runMatmul);
}

function runMatmul(site: Site, flags: ComputationFlags, fileA: string, fileB: string): void {
  const A = openLeft(site, fileA, flags);
  const { matrix: B, isVector } = openRight(site, fileB, flags);
  const type = promote(A.type, B.type);
  // Shapes that disagree are the better thing to report, which the product does.
  if (A.cols === B.rows) checkDeliverable(site, { type, rows: A.rows, cols: B.cols }, flags);
  const work = { type, products: A.rows * A.cols * B.cols };
  const { result: C, facts } = measure(site, "Multiplying", work, (options): AnyMatrix => matmul(A, B, options));
  const operands = [matrixFact("A", A, fileA), matrixFact("B", B, fileB), matrixFact("C", C, flags.output)];
  deliver(site, { matrix: C, isVector }, [...operands, fact("method", "gemm"), ...facts, productError(A, B, C)], flags);
}
