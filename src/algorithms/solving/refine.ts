/** Iterative refinement, which makes up for factors that are less accurate than the result has to be. */

import { ConvergenceError } from "../../matrix/errors.js";
import { allocate } from "../../matrix/matrix.js";
import { fillRandom } from "../../matrix/random.js";
import { MINUS_ONE, ONE, type ScalarType, type Storage, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { add, copy } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { largest, reduceRows } from "../blas/norms.js";
import type { Factors } from "./factors.js";

const MAX_STEPS = 30;
/** The backward error at which to stop, in units of ε, and the worst that may be returned, in units of n·ε. */
const GOAL = 1;
const TOLERATED = 4;
/**
 * A trial solve must leave a residual of at most this share of its right-hand side. A singular matrix leaves far more.
 */
const TRIAL_RESIDUAL = 0.01;

/** A square matrix and its 1-norm. */
export interface System {
  readonly A: Tiles;
  readonly norm: number;
}

/** A system that is known by its products alone. */
export interface Operator {
  readonly norm: number;
  /** Y = A·X. */
  apply(X: Tiles, Y: Tiles): void;
}

/**
 * Overwrites the residuals R with corrections. It is enough to reduce each column's residual by its factor in `goals`.
 */
export type Corrector = (R: Tiles, goals: Storage) => void;

export interface Outcome {
  /** The largest ‖b − A·x‖₁ / (‖A‖₁·‖x‖₁·ε) of a column, and the largest ‖b − A·x‖₁. */
  readonly error: number;
  readonly residual: number;
  /** ‖x‖₁ for each column. */
  readonly sizes: Storage;
}

/** Factors whose `solve` refines. It throws if that does not bring the backward error down to rounding. */
export function refining(flow: TaskFlow, system: System, rough: Factors): Factors {
  const solve = (X: Tiles): void => {
    const { error } = refine(flow, operatorOf(flow, system), X, rough.solve);
    if (error <= TOLERATED * X.height) return;
    const message = `Refinement left a backward error of ${error.toPrecision(2)}·ε. Use another "pivoting".`;
    throw new ConvergenceError(message, undefined);
  };
  return { tiles: rough.tiles, solve, solveAdjoint: rough.solveAdjoint, rough };
}

/** Whether refinement with these factors solves a random system to full accuracy. */
export function passesTrial(flow: TaskFlow, system: System, factors: Factors): boolean {
  const { type, height: n } = system.A;
  const x = flow.temporary(type, n, 1);
  copy(flow, randomColumn(flow, type, n), x);
  const { error, residual } = refine(flow, operatorOf(flow, system), x, factors.solve);
  return error <= TOLERATED * Math.sqrt(n) && residual <= TRIAL_RESIDUAL * n;
}

/** A random column, uniform in [0, 1), which is the same on every call. */
export function randomColumn(flow: TaskFlow, type: ScalarType, length: number): Tiles {
  const x = allocate(type, length, 1);
  fillRandom(x, 0, 0, 0);
  return flow.input(x);
}

/**
 * Overwrites the right-hand sides X with the solution from `solve`, and refines it while each step halves the error.
 */
export function refine(
  flow: TaskFlow,
  { apply, norm }: Operator,
  X: Tiles,
  solve: (B: Tiles) => void,
  correct: Corrector = solve,
): Outcome {
  const [B, R] = [0, 1].map(() => flow.temporary(X.type, X.height, X.width, "row"));
  const { epsilon } = X.type;
  copy(flow, X, B);
  solve(X);
  for (let step = 0, previous = Infinity; ; step++) {
    // R is minus the residual, and so yields minus the correction.
    apply(X, R);
    add(flow, R, MINUS_ONE, B, R);
    const [residuals, sizes] = [reduceRows(flow, "sum", R.T), reduceRows(flow, "sum", X.T)];
    const errors = residuals.map((r, j) => (r === 0 ? 0 : r / sizes[j] / norm / epsilon));
    const error = largest(errors);
    if (error <= GOAL || !(error < previous / 2) || step === MAX_STEPS) {
      return { error, residual: largest(residuals), sizes };
    }
    previous = error;
    correct(
      R,
      errors.map((each) => GOAL / 2 / each),
    );
    add(flow, X, MINUS_ONE, R, X);
  }
}

function operatorOf(flow: TaskFlow, { A, norm }: System): Operator {
  return { norm, apply: (X, Y) => multiply(flow, ONE, A, X, ZERO, Y) };
}
