/** `ashlar matmul A B [-o C]` */

import type { Command } from "commander";
import type { Operand } from "../../api/run.js";
import { matmul } from "../../index.js";
import { promote } from "../../matrix/scalar.js";
import { productError } from "../accuracy.js";
import { addComputation, type ComputationFlags } from "../computation.js";
import { fact, matrixFact } from "../facts.js";
import { measure } from "../measure.js";
import { openLeft, openRight } from "../operands.js";
import { checkDeliverable, deliver } from "../result.js";
import type { Site } from "../sites/site.js";
import type { Team } from "../team.js";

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
  const { result: C, facts } = measure(site, "Multiplying", work, (options): Operand => matmul(A, B, options));
  const operands = [matrixFact("A", A, fileA), matrixFact("B", B, fileB), matrixFact("C", C, flags.output)];
  deliver(site, { matrix: C, isVector }, [...operands, fact("method", "gemm"), ...facts, productError(A, B, C)], flags);
}
