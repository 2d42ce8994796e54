/** `cg`, `gmres` and `caGmres`. */

import { checkChoice, checkInteger } from "../../matrix/arguments.js";
import { ArgumentError } from "../../matrix/errors.js";
import type { DType, Promote } from "../../matrix/scalar.js";
import type { Input, Like, TypeOf } from "../ashlar/arguments/operands.js";
import { isDistributedSparse } from "./domain.js";
import { ConjugateGradients } from "./krylov/conjugate-gradients.js";
import { type Blocking, Gmres } from "./krylov/gmres.js";
import { asymmetryError } from "./krylov/symmetry.js";
import type { Explicit, MatrixFree, TypeOfSquare } from "./problem.js";
import {
  checkIterativeOptions,
  type IterativeOptions,
  type Solution,
  type Solver,
  solveIteratively,
} from "./systems.js";

/** The type in which A·x = b is solved. */
export type SystemType<A, B, D extends DType> = Promote<TypeOfSquare<A, D>, TypeOf<B>>;

/** x has the form of b. */
export type SolutionOf<A, B, D extends DType> = Solution<Like<B, SystemType<A, B, D>>>;

export interface GmresOptions<D extends DType = DType> extends IterativeOptions<D> {
  /** The iterations in a cycle, each of which stores a vector; 30 by default. */
  restart?: number;
}

export interface CaGmresOptions<D extends DType = DType> extends GmresOptions<D> {
  /** The vectors that are made before any is orthogonalized; 10 by default. */
  step?: number;
  /**
   * Under MPI, the products between two exchanges of the halo. By default timings of the first cycle choose it, so the
   * last bits of the result can differ between runs; with a number they cannot.
   */
  powersStep?: number | "auto";
  /** "cholqr-dd" forms and factors the Gram matrix in double-double, which lets longer steps keep their rank. */
  orthogonalization?: "cholqr" | "cholqr-dd";
}

export interface CaGmresReport {
  /** The step with which the last cycle ended. The first cycle has step 1. */
  step: number;
  powersStep: number;
  /** How often the step was shortened because a block lost rank. */
  breakdowns: number;
}

const DEFAULT_RESTART = 30;
const DEFAULT_STEP = 10;

/** Solves A·x = b for a Hermitian positive definite A, by conjugate gradients. */
export function cg<B extends Input, A extends Explicit = Explicit, D extends DType = TypeOf<B>>(
  A: A | MatrixFree<D, TypeOf<B>>,
  b: B,
  options?: IterativeOptions<SystemType<A, B, D>>,
): SolutionOf<A, B, D> {
  checkIterativeOptions("cg", options, []);
  const solver: Solver = {
    routine: "cg",
    isDefinite: true,
    advice: `use ${betterThan(options?.preconditioner, "ic")}`,
    checkMatrix: (space, operator) => asymmetryError(space, operator, "cg needs that; use gmres."),
    method: (space, operator, M) => new ConjugateGradients(space, operator, M),
  };
  return solveIteratively(solver, A, b, options);
}

/** Solves A·x = b for any square A, by restarted GMRES. */
export function gmres<B extends Input, A extends Explicit = Explicit, D extends DType = TypeOf<B>>(
  A: A | MatrixFree<D, TypeOf<B>>,
  b: B,
  options?: GmresOptions<SystemType<A, B, D>>,
): SolutionOf<A, B, D> {
  checkIterativeOptions("gmres", options, ["restart"]);
  return solveIteratively(gmresSolver("gmres", options, { step: 1, isDoubled: false }), A, b, options);
}

/**
 * Like `gmres`, but with fewer passes over memory and fewer messages, because it orthogonalizes `step` vectors at once.
 */
export function caGmres<B extends Input, A extends Explicit = Explicit, D extends DType = TypeOf<B>>(
  A: A | MatrixFree<D, TypeOf<B>>,
  b: B,
  options?: CaGmresOptions<SystemType<A, B, D>>,
): SolutionOf<A, B, D> & CaGmresReport {
  checkIterativeOptions("caGmres", options, ["restart", "step", "powersStep", "orthogonalization"]);
  const { step = DEFAULT_STEP, powersStep = "auto", orthogonalization = "cholqr", preconditioner } = options ?? {};
  checkInteger("step", step, 1);
  const isDoubled = checkChoice("orthogonalization", orthogonalization, ["cholqr", "cholqr-dd"]) === "cholqr-dd";
  let fixed = powersStep === "auto" ? undefined : checkInteger('powersStep, unless it is "auto",', powersStep, 1, step);
  if (isDistributedSparse(A) && ![undefined, "none", "jacobi"].includes(preconditioner as string)) {
    if ((fixed ?? 1) > 1)
      throw new ArgumentError('Under MPI, a powersStep above 1 allows no preconditioner but "jacobi".');
    fixed = 1;
  }
  let method: Gmres | undefined;
  const solver = gmresSolver("caGmres", options, { step, powersStep: fixed, isDoubled }, (made) => {
    method = made;
  });
  const report = (): CaGmresReport => ({
    step: method?.lastStep ?? 1,
    powersStep: Math.min(method?.powers.stride ?? 1, method?.lastStep ?? 1),
    breakdowns: method?.breakdowns ?? 0,
  });
  return solveIteratively(
    { ...solver, report, halo: { depth: fixed ?? step, isExactDepth: fixed !== undefined } },
    A,
    b,
    options,
  );
}

function gmresSolver(
  routine: string,
  { restart = DEFAULT_RESTART, preconditioner }: { restart?: number; preconditioner?: unknown } = {},
  blocking: Blocking,
  onMade?: (method: Gmres) => void,
): Solver {
  checkInteger("restart", restart, 1);
  return {
    routine,
    isDefinite: false,
    advice: `use a longer restart or ${betterThan(preconditioner, "ilu")}`,
    method(space, A, M): Gmres {
      const length = Math.min(restart, space.domain.size);
      const method = new Gmres(space, A, M, length, { ...blocking, step: Math.min(blocking.step, length) });
      onMade?.(method);
      return method;
    },
  };
}

function betterThan(preconditioner: unknown, suggestion: string): string {
  const isWeak = preconditioner === undefined || preconditioner === "none" || preconditioner === "jacobi";
  return isWeak ? `a stronger preconditioner, such as "${suggestion}"` : "another preconditioner";
}
