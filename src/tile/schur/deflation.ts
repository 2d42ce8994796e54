/**
 * Aggressive early deflation (Braman, Byers and Mathias). Taking a trailing window to Schur form turns the one entry
 * that couples it to the rest into a column, the spike. Eigenvalues whose part of the spike is negligible have
 * converged.
 */

import type { Core } from "../../kernels/core.js";
import { type Complex, conjugate, times, ZERO } from "../../matrix/scalar.js";
import { copy, fill } from "../elementwise.js";
import type { View } from "../view.js";
import { eigenvaluesOf, orderOfBlockBefore, standardize } from "./blocks.js";
import { sizeOf } from "./complex.js";
import { topOfBlock, triangularize } from "./iteration.js";
import { floorOf } from "./limits.js";
import { Reordering } from "./reorder.js";
import { exceptionalShift, withPartner } from "./shifts.js";
import { Staged } from "./staged.js";
import { Window } from "./window.js";

/** The rows of the last block of H that is not triangular yet, which is then split off. It is empty if none is left. */
export function findActiveBlock(core: Core, H: View, stalls: number): [top: number, end: number] {
  const diagonals = Staged.diagonalsOf(core, H);
  for (let end = H.rows; end > 0; end--) {
    const top = topOfBlock(diagonals, H.type, end, stalls);
    if (top > 0) fill(core, ZERO, H.slice(top, top + 1, top - 1, top));
    if (top < end - 1) return [top, end];
  }
  return [0, 0];
}

/**
 * Returns the eigenvalues of the window that did not deflate, or nothing if the iteration failed. If any did deflate,
 * they are now at its end, and U is the similarity.
 *
 * @param coupling The entry to the left of the window's corner, if the window is not a whole block.
 */
export function deflate(core: Core, block: View, U: View, coupling: View | undefined): Complex[] | undefined {
  const window = new Window(core, block);
  if (!triangularize(window)) return undefined;
  if (!coupling) {
    window.commit(U);
    return [];
  }
  const entry = Staged.copyOf(core, coupling).get(0, 0);
  const kept = deflateConverged(window, sizeOf(entry));
  const values = eigenvaluesOf(window.H, kept);
  if (kept === window.order) return values;

  const spike = Staged.blank(core, block.type, window.order, 1);
  spike.set(0, 0, 0);
  for (let i = 0; i < kept; i++) spike.put(i, 0, times(conjugate(window.U.get(0, i)), entry));
  window.clearColumn(spike, 0, 0, kept);
  window.reduce(kept);
  window.commit(U);
  copy(core, spike.view.slice(0, 1), coupling);
  return values;
}

/** Exceptional shifts for a stalled iteration: one for each row of the block but its first. */
export function exceptionalShifts(core: Core, block: View, turn: number): Complex[] {
  const H = Staged.diagonalsOf(core, block);
  const shifts: Complex[] = [];
  while (shifts.length < block.rows - 1) {
    shifts.push(...withPartner(H, exceptionalShift(H, block.rows - 1 - shifts.length, turn + shifts.length)));
  }
  return shifts;
}

/**
 * Tests the last diagonal block repeatedly. A block that has converged is deflated, and any other is moved to the top.
 * Returns the number of rows that did not deflate.
 */
function deflateConverged(window: Window, coupling: number): number {
  const { H } = window;
  const reordering = new Reordering(window);
  let end = window.order;
  for (let tested = 0; tested < end; ) {
    if (orderOfBlockBefore(H, end) === 2) standardize(window, end - 2);
    const order = orderOfBlockBefore(H, end);
    if (hasConverged(window, end - order, end - 1, coupling)) end -= order;
    else if (reordering.moveUp(end - order, order, tested)) tested += order;
    else break;
  }
  for (let k = 0; k + 1 < end; k++) if (H.size(k + 1, k) !== 0) standardize(window, k);
  return end;
}

/** Whether the spike is negligible in the diagonal block with these first and last rows. */
function hasConverged({ H, U, type }: Window, first: number, last: number, coupling: number): boolean {
  const imaginary = first === last ? 0 : Math.sqrt(H.size(first, last)) * Math.sqrt(H.size(last, first));
  const size = H.size(last, last) + imaginary || coupling;
  return coupling * Math.max(U.size(0, first), U.size(0, last)) <= Math.max(floorOf(type), type.epsilon * size);
}
