/** The steps of tournament pivoting (Grigori, Demmel and Xiang; Alomairy et al., SLATE Working Note 18). */

import type { Core } from "../kernels/core.js";
import { float64, ONE } from "../matrix/scalar.js";
import { copy, duplicate, fill, readVector, writeVector } from "./elementwise.js";
import { factorPanel } from "./lu.js";
import { stack } from "./stack.js";
import { swapRows } from "./swap.js";
import { scratch, type View } from "./view.js";

/**
 * One match: of the rows of `entrants`, those that partial pivoting would pick go on, unchanged, to `winners`.
 * `labels` has each entrant row's number in the whole matrix, and is reordered so that it starts with the winners'.
 */
export function playMatch(
  core: Core,
  entrants: readonly View[],
  labels: number[],
  winners: View,
  workspace: View,
): void {
  const mark = core.scratch.mark();
  const pivots = scratch(core, float64, winners.rows, 1);
  factorPanel(core, stack(core, entrants, workspace), pivots, 0, 1);
  const originals = stack(core, entrants, workspace);
  swapRows(core, pivots, 0, [originals], false);
  copy(core, originals.slice(0, winners.rows), winners);
  const targets = readVector(core, pivots);
  for (let i = 0; i < winners.rows; i++) [labels[i], labels[targets[i]]] = [labels[targets[i]], labels[i]];
  core.scratch.release(mark);
}

/** The exchanges that bring the rows numbered in `winners`, in order, to the rows from `origin` on. */
export function pivotsOfWinners(core: Core, winners: View, origin: number, pivots: View): void {
  const mark = core.scratch.mark();
  const positionOf = new Map<number, number>();
  const rowAt = new Map<number, number>();
  const targets = Array.from(readVector(core, winners), (row, i) => {
    const target = positionOf.get(row) ?? row;
    const displaced = rowAt.get(origin + i) ?? origin + i;
    positionOf.set(displaced, target);
    rowAt.set(target, displaced);
    return target;
  });
  writeVector(core, targets, pivots);
  core.scratch.release(mark);
}

/** A copy of U in scratch with 1 for each zero pivot. The column under such a pivot is zero, and stays so. */
export function withoutZeroPivots(core: Core, U: View): View {
  const patched = duplicate(core, U, U.type);
  const { diagonal, type } = patched;
  const numbers = core.scratch.array(type.precision, duplicate(core, diagonal, type).address, U.rows * type.parts);
  for (let i = 0, at = 0; i < U.rows; i++, at += type.parts) {
    if (numbers[at] === 0 && numbers[at + type.parts - 1] === 0) fill(core, ONE, diagonal.slice(i, i + 1));
  }
  return patched.as(U.structure);
}
