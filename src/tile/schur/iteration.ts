/** Francis's QR iteration with one bulge at a time, which finishes a window, and its test for a split. */

import type { ScalarType } from "../../matrix/scalar.js";
import { standardize } from "./blocks.js";
import { minus, sizeOf } from "./complex.js";
import { floorOf } from "./limits.js";
import { exceptionalShift, introduceBulge, wilkinsonShift, withPartner } from "./shifts.js";
import type { Staged } from "./staged.js";
import type { Window } from "./window.js";

/** Thresholds on the number of consecutive steps that find no eigenvalue. */
export const STALLS = {
  /** Exceptional shifts are used once in this many steps. */
  exceptional: 10,
  /** After this many steps, a split need only be backward stable. */
  lenient: 25,
  limit: 500,
} as const;

/** Takes a Hessenberg window to Schur form, and says whether that converged. */
export function triangularize(window: Window): boolean {
  const { H, type, bulgeSize } = window;
  for (let end = window.order, stalls = 0; end > 0; ) {
    const top = topOfBlock(H, type, end, stalls);
    if (top > 0) H.set(top, top - 1, 0);
    if (end - top < bulgeSize) {
      if (end - top === 2) standardize(window, top);
      end = top;
      stalls = 0;
      continue;
    }
    if (++stalls > STALLS.limit) return false;
    const isExceptional = stalls % STALLS.exceptional === 0;
    const shift = isExceptional ? exceptionalShift(H, end - 1, stalls) : wilkinsonShift(H, end - 1);
    introduceBulge(window, withPartner(H, shift), top, end);
    window.chase(top + 1, end - 1, end);
  }
  return true;
}

/** The first row of the block that ends before `end` and has no negligible entry under its diagonal. */
export function topOfBlock(H: Staged, type: ScalarType, end: number, stalls: number): number {
  const floor = floorOf(type);
  const isLenient = stalls >= STALLS.lenient;
  for (let k = end - 1; k > 0; k--) {
    const entry = H.size(k, k - 1);
    if (entry <= floor) return k;
    const diagonal = H.size(k - 1, k - 1) + H.size(k, k);
    const nearby = isLenient || diagonal === 0 ? diagonal + neighboursOf(H, k, end) : diagonal;
    if (entry <= type.epsilon * nearby && (isLenient || keepsEigenvalue(H, type, k))) return k;
  }
  return 0;
}

function neighboursOf(H: Staged, k: number, end: number): number {
  return (k > 1 ? H.size(k - 1, k - 2) : 0) + (k + 1 < end ? H.size(k + 1, k) : 0);
}

/** Dropping c from [a b; c d] moves d by about b·c/(a − d), which must be below its rounding (Ahues and Tisseur). */
function keepsEigenvalue(H: Staged, type: ScalarType, k: number): boolean {
  const [b, c, d] = [H.size(k - 1, k), H.size(k, k - 1), H.size(k, k)];
  const gap = sizeOf(minus(H.get(k - 1, k - 1), H.get(k, k)));
  const unit = Math.max(b, c, d, gap);
  return (b / unit) * c <= Math.max(floorOf(type), type.epsilon * (gap / unit) * d);
}
