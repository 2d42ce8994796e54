/**
 * The outer loop of CG and of both forms of GMRES. It computes the true residual, has a method find a correction for
 * it, and keeps the correction if the true residual falls. So restarts and refinement from single precision are one
 * loop.
 */

import { type AshlarError, ConvergenceError } from "../../../matrix/errors.js";
import { ONE, type ScalarType } from "../../../matrix/scalar.js";
import type { Operator } from "../operators/operator.js";
import type { Space, Vectors } from "../space.js";

export interface Outcome {
  /** The residual after each iteration, by the method's own recurrences. */
  readonly estimates: readonly number[];
  /** Why the method cannot go on. */
  readonly failure?: AshlarError;
}

export interface Method {
  readonly space: Space;
  /**
   * The vector in which the method takes its right-hand side, of length 1, and the one in which it leaves its best
   * solution.
   */
  readonly residual: Vectors;
  readonly correction: Vectors;
  /** Iterates until its residual is `goal`, for at most `budget` iterations. It reports its residual now and then. */
  correct(goal: number, budget: number, report: (residual: number) => void): Outcome;
  /** Switches to a slower and safer variant, and returns whether there was one. */
  fallBack?(): boolean;
}

export interface System {
  readonly routine: string;
  readonly space: Space;
  readonly A: Operator;
  readonly b: Vectors;
  /** The first guess, and then the best so far. */
  readonly x: Vectors;
  readonly hasGuess: boolean;
  /** The type to which x is rounded, which may be less precise than that of the space. */
  readonly type: ScalarType;
  readonly rtol: number;
  readonly maxIterations: number;
  /**
   * The methods to try in turn. Each is made only when those before it have failed, and may return an error that says
   * why it cannot be used.
   */
  readonly methods: readonly (() => Method | AshlarError)[];
  /** The advice that an error gives about slow convergence. */
  readonly advice: string;
  onResidual(residual: number): void;
}

export interface Progress {
  readonly iterations: number;
  readonly residual: number;
  readonly history: number[];
  readonly failure?: AshlarError;
}

/**
 * The residual has stagnated if it has not fallen below `share` of its value in the last `corrections` corrections,
 * unless it would still reach its goal in time at that rate.
 */
const STAGNATION = { share: 0.999, corrections: 5 } as const;

/** The smallest relative residual that one correction in a lower precision is asked to reach. */
const SINGLE_GAIN = 1e-5;

/**
 * After a method's recurrences have wrongly claimed to reach the goal, the next correction aims for at most this
 * relative residual.
 */
const FIRM_GAIN = 0.25;

export function solveByCorrections(system: System): Progress {
  const { space, x, rtol, maxIterations, methods } = system;
  const [r, candidate] = [space.vectors(), space.vectors()];
  const length = space.norm(system.b);
  let residual = firstResidual(system, length, r);
  const history = [residual];
  const ending = (failure?: AshlarError): Progress => ({ iterations: history.length - 1, residual, history, failure });

  let [stage, mostGain] = [0, 1];
  let trail = [{ residual, iterations: 0 }];
  let method: Method | AshlarError | undefined;
  while (residual > rtol) {
    method ??= methods[stage]();
    if (method instanceof Error) return ending(method);
    const budget = maxIterations - (history.length - 1);
    if (budget <= 0) return ending(outOfIterations(system, residual));

    const start = residual;
    const leastGain = method.space.type === space.type ? space.type.epsilon : SINGLE_GAIN;
    const goal = Math.max(Math.min(rtol / start, mostGain), leastGain);
    space.scale(1 / (start * length), r, candidate);
    space.copy(candidate, method.residual);
    const { estimates, failure } = method.correct(goal, budget, (estimate) => system.onResidual(start * estimate));
    for (const estimate of estimates) history.push(start * estimate);

    space.copy(method.correction, candidate);
    space.scale(start * length, candidate, candidate);
    space.axpy(1, x, candidate);
    if (system.type !== space.type) {
      space.copy(candidate, method.correction);
      space.copy(method.correction, candidate);
    }
    const reached = residualOf(system, candidate, r) / length;
    const hasImproved = reached < start;
    if (hasImproved) {
      space.copy(candidate, x);
      residual = reached;
    }
    if (residual <= rtol) {
      history[history.length - 1] = residual;
      break;
    }
    if (estimates.length >= budget && !failure) return ending(outOfIterations(system, residual));
    if (!hasImproved) residualOf(system, x, r);

    const claim = estimates.reduce((least, estimate) => Math.min(least, estimate), 1);
    const isContradicted = !(reached / start <= Math.sqrt(claim)) && claim < STAGNATION.share;
    mostGain = claim <= goal ? FIRM_GAIN : 1;
    trail = [...trail.slice(-STAGNATION.corrections), { residual, iterations: history.length - 1 }];
    const isStuck = !hasImproved || isTooSlow(system, trail);
    if (!(isContradicted || isStuck || failure)) continue;
    if (method.fallBack?.()) trail = trail.slice(-1);
    else if (stage + 1 < methods.length) [stage, method, trail] = [stage + 1, undefined, trail.slice(-1)];
    else if (failure) return ending(failure);
    else if (isStuck) return ending(stagnation(system, residual, history.length - 1, claim <= goal || isContradicted));
  }
  return ending();
}

function isTooSlow(
  { rtol, maxIterations }: System,
  trail: readonly Pick<Progress, "residual" | "iterations">[],
): boolean {
  const [before, now] = [trail[0], trail[trail.length - 1]];
  if (trail.length <= STAGNATION.corrections || now.residual < STAGNATION.share * before.residual) return false;
  const rate = Math.log(before.residual / now.residual) / (now.iterations - before.iterations);
  return rate * (maxIterations - now.iterations) < Math.log(now.residual / rtol);
}

/**
 * Writes the first residual to r, and returns its relative length. A guess is dropped if its residual is out of range,
 * or if b is zero.
 */
function firstResidual(system: System, length: number, r: Vectors): number {
  const { space, b, x, hasGuess } = system;
  const residual = hasGuess ? residualOf(system, x, r) / length : Infinity;
  if (Number.isFinite(residual)) return residual;
  space.clear(x);
  space.copy(b, r);
  return length > 0 ? 1 : 0;
}

/** r = b − A·x, and its length. */
function residualOf({ space, A, b }: System, x: Vectors, r: Vectors): number {
  space.exchange([x], 1);
  A.applyShifted(x, r, { alpha: -1, beta: ONE, u: b, gamma: 0, w: b });
  return space.norm(r);
}

function outOfIterations({ routine, maxIterations, rtol, advice }: System, residual: number): AshlarError {
  return new ConvergenceError(
    `${routine} ran out of iterations: after ${maxIterations} the residual is ${residual.toExponential(1)}, and rtol is ${rtol}. ` +
      `${residual < STAGNATION.share ? "Raise" : "A may be singular. If it is not, raise"} maxIterations, or ${advice}.`,
    undefined,
  );
}

function stagnation(
  { routine, rtol, type, advice }: System,
  residual: number,
  iterations: number,
  isRounding: boolean,
): AshlarError {
  const remedy =
    residual > Math.sqrt(type.epsilon) ? `A is badly scaled or nearly singular: scale it, ${advice}` : "Raise rtol";
  const cause = isRounding
    ? `Rounding errors in ${type.name} allow no less. ${remedy}.`
    : `A may be singular. If it is not, ${advice}.`;
  return new ConvergenceError(
    `${routine} has stagnated at the residual ${residual.toExponential(1)} after ${iterations} iterations, and rtol is ${rtol}. ${cause}`,
    undefined,
  );
}
