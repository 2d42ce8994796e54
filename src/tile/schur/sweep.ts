/**
 * A stage of a sweep with many shifts: a chain of small bulges moves through one window (Braman, Byers and Mathias).
 */

import type { Core } from "../../kernels/core.js";
import type { Band } from "../../matrix/band.js";
import { type Complex, ONE, ZERO } from "../../matrix/scalar.js";
import { duplicate } from "../elementwise.js";
import { gemm } from "../gemm.js";
import { SIMILARITY_STEP } from "../tuning.js";
import type { View } from "../view.js";
import { introduceBulge } from "./shifts.js";
import { Window } from "./window.js";

/**
 * Moves each bulge by `steps` rows, or out of the block. The first is at the row `lead`, and the others follow it
 * closely. One that has yet to be introduced counts as being at row 0 or above.
 */
export function chaseChain(
  core: Core,
  block: View,
  U: View,
  shifts: readonly Complex[],
  lead: number,
  steps: number,
): void {
  const window = new Window(core, block);
  const { order, bulgeSize } = window;
  for (let s = 0, from = lead; s < shifts.length && from + steps > 0; s += bulgeSize - 1, from -= bulgeSize) {
    if (from <= 0) introduceBulge(window, shifts.slice(s, s + bulgeSize - 1), 0, order);
    window.chase(Math.max(from, 1), Math.min(from + steps, order - 1), order);
  }
  window.commit(U);
}

/** C = C·U, where U is zero outside a band. */
export function multiplyInPlace(core: Core, C: View, U: View, { below, above }: Band): void {
  const before = C.isColumnMajor ? duplicate(core, C, C.type) : duplicate(core, C.T, C.type).T;
  const n = U.rows;
  const width = below < n ? SIMILARITY_STEP : n;
  for (let j = 0; j < n; j += width) {
    const end = Math.min(j + width, n);
    const [top, bottom] = [Math.max(j - above, 0), Math.min(end + below, n)];
    gemm(core, ONE, before.columns(top, bottom), U.slice(top, bottom, j, end), ZERO, C.columns(j, end));
  }
}
