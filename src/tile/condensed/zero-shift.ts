/**
 * Splits a bidiagonal matrix into blocks whose singular values can all be squared, by QR steps without a shift, which
 * keep high relative accuracy (Demmel and Kahan, 1990) and converge fast just where the values are far apart.
 */

import { float64 } from "../../matrix/scalar.js";
import type { SweepLimit } from "./limit.js";
import { largestEntry, putSmallEndLast, ROUNDOFF } from "./prepare.js";

export interface Bidiagonal {
  readonly d: Float64Array;
  readonly e: Float64Array;
}

/** About the largest condition number of a block. Eighth powers of its values are normal numbers. */
const WIDEST_RANGE = 2 ** 120;

/** √(a² + b²) for a, b ≥ 0, not both zero. Math.hypot differs between engines. */
function hypotenuse(a: number, b: number): number {
  const larger = Math.max(a, b);
  const ratio = Math.min(a, b) / larger;
  return larger * Math.sqrt(1 + ratio * ratio);
}

/** x·part/whole for part ≤ whole, even where that fraction underflows. */
function portion(x: number, part: number, whole: number): number {
  const fraction = part / whole;
  return fraction < float64.tiny && whole > 1 ? (x / whole) * part : x * fraction;
}

/** Replaces the unreduced B with the transpose of L, where B = L·Q. */
function sweep({ d, e }: Bidiagonal): void {
  let pivot = d[0];
  for (let k = 0; k < e.length; k++) {
    d[k] = hypotenuse(pivot, e[k]);
    e[k] = portion(d[k + 1], e[k], d[k]);
    pivot = portion(d[k + 1], pivot, d[k]);
  }
  d[e.length] = pivot;
}

/** Views of the blocks between the entries of e that move no singular value by more than its own rounding error. */
function split({ d, e }: Bidiagonal): { block: Bidiagonal; isNarrow: boolean }[] {
  const parts = [];
  for (let start = 0, last = 0; start < d.length; start = ++last) {
    // μ is the reciprocal of the 1-norm of a column of the inverse. The least μ is within √n of the least singular
    // value.
    let mu = d[start];
    let least = mu;
    for (; last < e.length && e[last] > ROUNDOFF * mu; last++) {
      mu = portion(d[last + 1], mu, mu + e[last]);
      least = Math.min(least, mu);
    }
    const block = { d: d.subarray(start, last + 1), e: e.subarray(start, last) };
    parts.push({ block, isNarrow: largestEntry(block.d, block.e) <= least * WIDEST_RANGE });
  }
  return parts;
}

/** Views of blocks whose singular values together are those of B. B has no negative entry, and is overwritten. */
export function narrowBlocks(B: Bidiagonal, limit: SweepLimit): Bidiagonal[] {
  const narrow: Bidiagonal[] = [];
  const pending = [B];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    for (const { block, isNarrow } of split(next)) {
      if (isNarrow) {
        narrow.push(block);
        continue;
      }
      // The sweeps move small values down, so a new block is reversed if that puts its small end last.
      if (block.d.length < next.d.length || next === B) putSmallEndLast(block.d, block.e);
      limit.count();
      sweep(block);
      pending.push(block);
    }
  }
  return narrow;
}
