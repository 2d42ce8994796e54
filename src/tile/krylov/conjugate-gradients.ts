/**
 * The steps of a CG iteration. Its scalars and its test for convergence live in a tile, the state, so the steps of many
 * iterations can be submitted at once. Steps that run after the iteration has stopped do nothing.
 */

import type { Core } from "../../kernels/core.js";
import {
  directionKernels,
  residualKernels,
  STATE,
  UPDATES,
  VERDICTS,
} from "../../kernels/library/conjugate-gradients.js";
import { CG_BATCH } from "../../kernels/tuning.js";
import { float64, type Storage } from "../../matrix/scalar.js";
import { copy, duplicate } from "../elementwise.js";
import { check, type View } from "../view.js";
import { checkAlike } from "./sparse.js";

/** Calls `use` with a copy of X's numbers in double precision, which is valid only during the call. */
function reading<T>(core: Core, X: View, use: (numbers: Storage, copied: View) => T): T {
  const mark = core.scratch.mark();
  const copied = duplicate(core, X, X.type.isComplex ? float64.complex : float64);
  const result = use(core.scratch.array(8, copied.address, X.rows * X.type.parts), copied);
  core.scratch.release(mark);
  return result;
}

function updating(core: Core, state: View, update: (state: Storage) => void): void {
  reading(core, state, (numbers, copied) => {
    update(numbers);
    copy(core, copied, state);
  });
}

/**
 * Adds up the partial sums of an inner product. Each block of rows has left `terms` sums, and this adds the ones at
 * `position`.
 */
function total(core: Core, sums: View, terms: number, position: number): number {
  const { parts } = sums.type;
  return reading(core, sums, (numbers) => {
    let sum = 0;
    for (let i = position; i < sums.rows; i += terms) sum += numbers[i * parts];
    return sum;
  });
}

/** Whether the iteration is still running. */
export function isOpen(core: Core, state: View): boolean {
  return reading(core, state, (s) => s[STATE.verdict] === VERDICTS.open);
}

/** α = σ / pᴴ·A·p. */
export function findStepLength(core: Core, sums: View, state: View): void {
  updating(core, state, (s) => {
    if (s[STATE.verdict] !== VERDICTS.open) return;
    const energy = total(core, sums, 1, 0);
    s[STATE.alpha] = s[STATE.sigma] / energy;
    if (!Number.isFinite(energy)) s[STATE.verdict] = VERDICTS.overflow;
    else if (energy <= 0) s[STATE.verdict] = VERDICTS.indefinite;
  });
}

/** r = r − α·v, and sums = (rᴴ·r, rᴴ·diag(d)·r). */
export function advanceResidual(core: Core, state: View, v: View, d: View | undefined, r: View, sums: View): void {
  checkAlike(r, v, d ?? r);
  check(sums.rows === 2 && sums.type === r.type);
  reading(core, state, (s) => {
    if (s[STATE.verdict] !== VERDICTS.open) return;
    const kernel = residualKernels[d ? "weighted" : "plain"];
    core.run(kernel, r.type, d?.address ?? 0, r.rows, s[STATE.alpha], v.address, r.address, sums.address);
  });
}

/** Records the residual, tests it, and finds β. */
export function judgeResidual(core: Core, sums: View, state: View): void {
  updating(core, state, (s) => {
    s[STATE.update] = UPDATES.none;
    if (s[STATE.verdict] !== VERDICTS.open) return;
    const [residual, sigma] = [Math.sqrt(total(core, sums, 2, 0)), total(core, sums, 2, 1)];
    if (!Number.isFinite(residual + sigma)) {
      s[STATE.verdict] = VERDICTS.overflow;
      return;
    }
    const isFirst = s[STATE.count] === 0;
    const isBest = isFirst || residual < s[STATE.least];
    s[STATE.update] = s[STATE.isBest] && !isBest ? UPDATES.afterSaving : UPDATES.plain;
    s[STATE.isBest] = Number(isBest);
    if (isBest) s[STATE.least] = residual;
    s[STATE.residuals + (s[STATE.count]++ % CG_BATCH)] = residual;
    if (!isFirst) s[STATE.beta] = sigma / s[STATE.sigma];
    s[STATE.sigma] = sigma;
    if (residual <= s[STATE.goal]) s[STATE.verdict] = VERDICTS.converged;
    else if (sigma <= 0) s[STATE.verdict] = VERDICTS.indefinitePreconditioner;
  });
}

/**
 * x = x + α·p, and p = diag(d)·z + β·p. If x is the best iterate so far and this step makes it worse, x is first saved
 * in `best`.
 */
export function advanceSolution(
  core: Core,
  state: View,
  z: View,
  d: View | undefined,
  [p, x, best]: readonly View[],
): void {
  checkAlike(x, p, z, d ?? z);
  reading(core, state, (s) => {
    if (s[STATE.update] === UPDATES.none) return;
    if (s[STATE.update] === UPDATES.afterSaving) copy(core, x, best);
    const kernel = directionKernels[d ? "weighted" : "plain"];
    core.run(kernel, x.type, d?.address ?? 0, x.rows, s[STATE.alpha], s[STATE.beta], z.address, p.address, x.address);
  });
}
