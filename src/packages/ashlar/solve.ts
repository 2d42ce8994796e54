/** Linear systems. */

import type { Pivoting } from "../../algorithms/lu/panels.js";
import { defaultPivoting } from "../../algorithms/lu/panels.js";
import { solveSystem } from "../../algorithms/systems/drivers.js";
import type { Refinement } from "../../algorithms/systems/refinement.js";
import { tinySolve } from "../../algorithms/tiny.js";
import { checkChoice, describe } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import { promote, type ScalarType } from "../../matrix/scalar.js";
import { thenSolving } from "../../planning/jobs.js";
import { chooseFactorization } from "../../planning/methods/systems.js";
import { allowsShortcut } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { finished, run } from "../../planning/run.js";
import type { Operand } from "../../tasks/operand.js";
import { type AssumeOption, assumptionOf } from "./arguments/assumption.js";
import {
  type Common,
  type Input,
  type Like,
  operand,
  requireRightHandSide,
  requireSquare,
  shapedLike,
  vectorOperand,
} from "./arguments/operands.js";
import { checkOptions } from "./arguments/options.js";
import { type LuOptions, pivotingOf } from "./arguments/pivoting.js";

const PRECISIONS = ["full", "mixed", "mixed-gmres"] as const;

export interface SolveOptions extends LuOptions, AssumeOption {
  /**
   * "mixed" factors in single precision and refines to double, which pays while the condition number is below 10⁷ or
   * so. "mixed-gmres" refines by GMRES, which reaches further. Both fall back to double precision if they must.
   */
  precision?: (typeof PRECISIONS)[number];
  /** A callback that gets the outcome of a mixed-precision solve when it ends. */
  onRefined?: (refinement: Refinement) => void;
}

const SOLVE_KEYS = ["assume", "pivoting", "threshold", "precision", "onRefined", "overwrite"];

/**
 * Solves A·X = B for a square A. The rows and columns are equilibrated first. If the reciprocal condition number
 * is then below ε, the result would have no correct digit, and a `SingularMatrixError` is thrown.
 */
export function solve<A extends Input, B extends Input>(A: A, B: B, options?: SolveOptions): Like<B, Common<A, B>> {
  checkOptions("solve", options, SOLVE_KEYS);
  const system = operand(A);
  const rhs = vectorOperand(B);
  const type = promote(system.type, rhs.type);
  const pivoting = pivotingOf(options, system);
  const assume = assumptionOf(options, pivoting);
  const isMixed = options !== undefined && asksForMixed(options, type);
  requireSquare("solve", system, " For least squares, use lstsq.");
  requireRightHandSide(system, rhs);
  const isChecked = assume === "hermitian" || assume === "symmetric";
  const mayBeTiny = pivoting === defaultPivoting && !isChecked && !isMixed && allowsShortcut(options);
  const tiny = mayBeTiny ? tinySolve(system, rhs, type, assume === "positive-definite") : undefined;
  return shapedLike(tiny ? finished(options, tiny) : tiledSolve(system, rhs, pivoting, isMixed, options), B);
}

function asksForMixed({ precision = "full", onRefined }: SolveOptions, type: ScalarType): boolean {
  if (onRefined !== undefined && typeof onRefined !== "function") {
    throw new ArgumentError(`onRefined must be a function, but is ${describe(onRefined)}.`);
  }
  if (checkChoice("precision", precision, PRECISIONS) === "full") {
    if (onRefined) throw new ArgumentError('onRefined goes with precision: "mixed" or "mixed-gmres".');
    return false;
  }
  if (type.precision === 8) return true;
  throw new ArgumentError(
    `precision: "${precision}" refines to double precision, but A and B are ${type.name}. Convert one of them with astype.`,
  );
}

function tiledSolve(A: Operand, B: Operand, pivoting: Pivoting, isMixed: boolean, options?: SolveOptions): Operand {
  const { method, job } = chooseFactorization(A, options?.assume, pivoting);
  const plan = planCall("solve", [A, B], { isMixed, ...thenSolving(job, A, promote(A.type, B.type), B.cols) }, options);
  const refinement = isMixed ? (options?.precision === "mixed-gmres" ? "gmres" : "plain") : undefined;
  const { X, outcome } = run(plan, solveSystem, A, B, { method, refinement, mayOverwrite: options?.overwrite });
  if (outcome) options?.onRefined?.(outcome);
  return X;
}
