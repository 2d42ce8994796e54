/** Works block by block on narrow band views, which would be too large to write out as dense matrices. */

import { type Band, EMPTY, widthOf } from "../matrix/band.js";
import { general } from "../matrix/structure.js";
import { BAND_BLOCK } from "./tuning.js";
import type { View } from "./view.js";

/** The rows from r0 up to r1 and the columns from c0 up to c1. */
export interface Bounds {
  readonly r0: number;
  readonly r1: number;
  readonly c0: number;
  readonly c1: number;
}

export function isNarrow({ band, rows, cols }: View): boolean {
  return band !== undefined && Math.max(rows, cols) > Math.max(2 * BAND_BLOCK, 2 * widthOf(band));
}

/** Visits the blocks of a square grid over A that meet `band`. None of them is narrow. */
export function forEachBlock({ rows, cols }: View, { below, above }: Band, visit: (at: Bounds) => void): void {
  for (let c0 = 0; c0 < cols; c0 += BAND_BLOCK) {
    const c1 = Math.min(c0 + BAND_BLOCK, cols);
    const top = Math.max(c0 - above, 0);
    for (let r0 = top - (top % BAND_BLOCK); r0 < Math.min(c1 + below, rows); r0 += BAND_BLOCK) {
      visit({ r0, r1: Math.min(r0 + BAND_BLOCK, rows), c0, c1 });
    }
  }
}

/**
 * One block of the grid of `forEachBlock`. A block in the triangle that A does not store is zero or mirrored, as A's
 * structure says.
 */
export function blockOf(A: View, { r0, r1, c0, c1 }: Bounds): View {
  const { structure } = A;
  if (structure.stores(c0 - r0)) return A.slice(r0, r1, c0, c1);
  if (structure.isTriangular) return A.slice(r0, r1, c0, c1).as(general, EMPTY);
  return structure.kind === "hermitian" ? A.slice(c0, c1, r0, r1).H : A.slice(c0, c1, r0, r1).T;
}

/** Visits the pairs of blocks whose products add up to a block of A·B. */
export function forEachTerm(A: View, B: View, { r0, r1, c0, c1 }: Bounds, visit: (a: View, b: View) => void): void {
  const [left, right] = [A.shown, B.shown];
  const first = Math.max(r0 - left.below, c0 - right.above, 0);
  const end = Math.min(r1 + left.above, c1 + right.below, A.cols);
  for (let k0 = first - (first % BAND_BLOCK); k0 < end; k0 += BAND_BLOCK) {
    const k1 = Math.min(k0 + BAND_BLOCK, A.cols);
    visit(blockOf(A, { r0, r1, c0: k0, c1: k1 }), blockOf(B, { r0: k0, r1: k1, c0, c1 }));
  }
}
