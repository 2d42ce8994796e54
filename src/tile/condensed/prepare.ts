/** Exact changes to the two diagonals of a condensed matrix that prepare it for an iteration. */

import { NonFiniteError } from "../../matrix/errors.js";

/** The largest relative error of one rounding. */
export const ROUNDOFF = 2 ** -53;

export function largestEntry(d: Float64Array, e: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < d.length; k++) largest = Math.max(largest, Math.abs(d[k]));
  for (let k = 0; k < e.length; k++) largest = Math.max(largest, Math.abs(e[k]));
  if (largest < Infinity) return largest;
  throw new NonFiniteError("The matrix holds NaN or ±Infinity, or overflowed in its reduction. Check its entries.");
}

/** Divides d and e by the power of two that brings their largest entry into [1, 2), and returns that power. */
export function normalize(d: Float64Array, e: Float64Array): number {
  const largest = largestEntry(d, e);
  if (largest === 0) return 1;
  let unit = 1;
  while (unit > largest) unit /= 2;
  while (2 * unit <= largest) unit *= 2;
  for (let k = 0; k < d.length; k++) d[k] /= unit;
  for (let k = 0; k < e.length; k++) e[k] /= unit;
  return unit;
}

/** Reverses d and e if that puts the smaller end of d last, where the iterations converge. Says whether it did. */
export function putSmallEndLast(d: Float64Array, e: Float64Array): boolean {
  if (Math.abs(d[0]) >= Math.abs(d[d.length - 1])) return false;
  d.reverse();
  e.reverse();
  return true;
}
