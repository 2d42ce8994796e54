/** `ashlar solve A [B] [-o X]`: solves a square system, by a factorization unless `--method` names an iteration. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { promote } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { ArgumentError, lu, Matrix, matmul, NonFiniteError, norm } from "../../../packages/ashlar/index.js";

import { ASSUMED, luWith, type Method, PIVOTING_TITLES, withMethod } from "../analysis/methods.js";
import { gatherIfSmall } from "../analysis/small.js";
import { type AssumeFlag, assumeFlag, parseNumber } from "../arguments/flags.js";
import { addComputation, type ComputationFlags } from "../computing/computation.js";
import { addIterationFlags, checkIterationFlags, type IterationFlags } from "../computing/iteration-flags.js";
import { type Precision, ROW_SUMS_OVERFLOW, requireDoubleFor, solveBy } from "../computing/solution.js";
import { checkDeliverable, deliver } from "../output/result.js";
import { openRightHandSides, openSquare, type PlacedContents } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { matrixFact, rightSideFact } from "../text/facts.js";
import { solveSparse } from "./solve-sparse.js";

const PRECISIONS: readonly Precision[] = ["full", "mixed", "mixed-gmres"];

interface SolveFlags extends ComputationFlags, AssumeFlag, IterationFlags {
  pivoting?: keyof typeof PIVOTING_TITLES;
  threshold?: number;
  precision: Precision;
}

export function addSolve(program: Command, group: ProcessGroup): void {
  const command = program
    .command("solve")
    .description("solve A·X = B")
    .argument("<A>", "a square matrix")
    .argument("[B]", "right-hand sides, as columns (default: A·1, so that X should be all ones)")
    .addOption(assumeFlag())
    .addOption(new Option("--pivoting <rule>", "use LU with this pivoting").choices(Object.keys(PIVOTING_TITLES)))
    .option("--threshold <fraction>", "use LU, and keep a pivot that is this fraction of the largest", parseFraction)
    .addOption(
      new Option("--precision <kind>", "mixed: factor or iterate in single, and refine to double")
        .choices(PRECISIONS)
        .default("full"),
    );
  addComputation(command, group, "X", runSolve);
  addIterationFlags(command);
}

async function runSolve(placement: Placement, flags: SolveFlags, fileA: string, fileB?: string): Promise<void> {
  checkIterationFlags(flags);
  const { method } = flags;
  if (method) await solveSparse(placement, { ...flags, method }, fileA, fileB);
  else solveDense(placement, flags, fileA, fileB);
}

function solveDense(placement: Placement, flags: SolveFlags, fileA: string, fileB?: string): void {
  const forced = forcedMethod(flags);
  const A = openSquare(placement, "solve", fileA, flags);
  const { matrix: B, isVector } =
    fileB === undefined ? rowSums(A) : openRightHandSides(placement, fileB, A, fileA, flags);
  const type = promote(A.type, B.type);
  requireDoubleFor(flags.precision, type);
  checkDeliverable(placement, { type, rows: B.rows, cols: B.cols }, flags);
  const { X, facts } = withMethod(A, forced, (method) => solveBy(placement, method, A, B, flags.precision));
  const operands = [matrixFact("A", A, fileA), rightSideFact(B, fileB), matrixFact("X", X, flags.output)];
  deliver(placement, { matrix: X, isVector }, [...operands, ...facts], flags);
}

function forcedMethod({ assume, pivoting, threshold }: SolveFlags): Method | undefined {
  if (pivoting === undefined && threshold === undefined) return assume && ASSUMED[assume];
  if (assume === undefined || assume === "general") return luWith({ pivoting, threshold });
  const given = pivoting === undefined ? "--threshold" : "--pivoting";
  const habit = assume === "positive-definite" ? "does not pivot" : "pivots in its own way";
  throw new ArgumentError(`--assume ${assume} uses ${ASSUMED[assume].title}, which ${habit}. Leave out ${given}.`);
}

function rowSums(A: AnyMatrix): PlacedContents {
  const ones = Matrix.generate(A.cols, 1, () => 1, { dtype: A.dtype });
  const sums = gatherIfSmall(matmul(A, ones));
  if (isFiniteMatrix(sums)) return { matrix: sums, isVector: true };
  // The solver would blame a B that the user never gave. If A itself is not finite, `lu` throws at once and names the
  // entry.
  if (!isFiniteMatrix(A)) lu(A);
  throw new NonFiniteError(ROW_SUMS_OVERFLOW);
}

function isFiniteMatrix(A: AnyMatrix): boolean {
  return Number.isFinite(norm(A, "max"));
}

function parseFraction(text: string): number {
  const fraction = parseNumber(text);
  if (fraction >= 0 && fraction <= 1) return fraction;
  throw new InvalidArgumentError("It must be a number from 0 to 1.");
}
