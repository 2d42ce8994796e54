/** `ashlar inv A [-o X]` */

import type { Command } from "commander";
import type { Operand } from "../../api/run.js";
import { inv } from "../../index.js";
import { inverseErrors } from "../accuracy.js";
import { advising } from "../advice.js";
import { addComputation, type ComputationFlags } from "../computation.js";
import { fact, matrixFact } from "../facts.js";
import { type AssumeFlag, assumeFlag } from "../flags.js";
import { measure } from "../measure.js";
import { ASSUMED, withMethod } from "../methods.js";
import { openSquare } from "../operands.js";
import { checkDeliverable, deliver } from "../result.js";
import type { Site } from "../sites/site.js";
import type { Team } from "../team.js";

type InvFlags = ComputationFlags & AssumeFlag;

const ADVICE = { singular: "To solve with it regardless, use ashlar lstsq." };

export function addInv(program: Command, team: Team): void {
  const command = program.command("inv").description("form X = A⁻¹").argument("<A>", "a square matrix");
  addComputation(command.addOption(assumeFlag()), team, "X", runInv);
}

function runInv(site: Site, flags: InvFlags, fileA: string): void {
  const A = openSquare(site, "inv", fileA, flags);
  checkDeliverable(site, A, flags);
  const { X, facts } = withMethod(A, flags.assume && ASSUMED[flags.assume], (method) => {
    const { name, title, assume } = method;
    const work = { type: A.type, products: method.inverseProducts(A.rows) };
    const { result, facts } = measure(
      site,
      title,
      work,
      (options): Operand => advising(ADVICE, () => inv(method.view?.(A) ?? A, { ...options, assume })),
    );
    return { X: result, facts: [fact("method", name, title), ...facts] };
  });
  const operands = [matrixFact("A", A, fileA), matrixFact("X", X, flags.output)];
  deliver(site, { matrix: X, isVector: false }, [...operands, ...facts, ...inverseErrors(A, X)], flags);
}
