/** `ashlar inv A [-o X]`: inverts a square matrix. */

import type { Command } from "commander";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { inv } from "../../../packages/ashlar/index.js";

import { inverseErrors } from "../analysis/accuracy.js";
import { ASSUMED, withMethod } from "../analysis/methods.js";
import { type AssumeFlag, assumeFlag } from "../arguments/flags.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { measure } from "../computing/measure.js";
import { checkDeliverable, deliver } from "../output/result.js";
import { openSquare } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { advising } from "../text/advice.js";
import { fact, matrixFact } from "../text/facts.js";

type InvFlags = ComputationFlags & AssumeFlag;

const ADVICE = { singular: "To solve with it regardless, use ashlar lstsq." };

export function addInv(program: Command, group: ProcessGroup): void {
  const command = program.command("inv").description("form X = A⁻¹").argument("<A>", "a square matrix");
  addComputation(command.addOption(assumeFlag()), group, "X", runInv);
}

function runInv(placement: Placement, flags: InvFlags, fileA: string): void {
  const A = openSquare(placement, "inv", fileA, flags);
  checkDeliverable(placement, A, flags);
  const { X, facts } = withMethod(A, flags.assume && ASSUMED[flags.assume], (method) => {
    const { name, title, assume } = method;
    const work = { type: A.type, products: method.inverseProducts(A.rows) };
    const { result, facts } = measure(
      placement,
      title,
      work,
      (options): AnyMatrix => advising(ADVICE, () => inv(method.view?.(A) ?? A, { ...options, assume })),
    );
    return { X: result, facts: [fact("method", name, title), ...facts] };
  });
  const operands = [matrixFact("A", A, fileA), matrixFact("X", X, flags.output)];
  deliver(placement, { matrix: X, isVector: false }, [...operands, ...facts, ...inverseErrors(A, X)], flags);
}
