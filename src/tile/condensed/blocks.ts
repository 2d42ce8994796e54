/** What the QR iterations on a symmetric tridiagonal matrix share: its unreduced blocks, deflation and the shift. */

import { normalize, putSmallEndLast, ROUNDOFF } from "./prepare.js";

/** A copy of a diagonal block, normalized, and with its smaller end last, where QR finds the eigenvalues. */
export interface Block {
  /** The first row of the block in the matrix. */
  readonly start: number;
  readonly d: Float64Array;
  readonly e: Float64Array;
  /** The power of two that the entries were divided by. */
  readonly unit: number;
  readonly isReversed: boolean;
}

export function unreducedBlocks(d: Float64Array, e: Float64Array): Block[] {
  const isSplit = (k: number): boolean =>
    Math.abs(e[k]) <= ROUNDOFF * Math.sqrt(Math.abs(d[k])) * Math.sqrt(Math.abs(d[k + 1]));
  const blocks: Block[] = [];
  for (let start = 0, last = 0; last < d.length; last++) {
    if (last < d.length - 1 && !isSplit(last)) continue;
    blocks.push(blockOf(start, d.slice(start, last + 1), e.slice(start, last)));
    start = last + 1;
  }
  return blocks;
}

function blockOf(start: number, d: Float64Array, e: Float64Array): Block {
  return { start, d, e, unit: normalize(d, e), isReversed: putSmallEndLast(d, e) };
}

/** The row of the matrix that each row of the blocks came from. */
export function originalRows(blocks: readonly Block[]): number[] {
  const rows: number[] = [];
  for (const { start, d, isReversed } of blocks) {
    for (let k = 0; k < d.length; k++) rows.push(start + (isReversed ? d.length - 1 - k : k));
  }
  return rows;
}

/** The diagonals of the blocks, end to end and at their original scale. */
export function joinDiagonals(blocks: readonly Block[], n: number): Float64Array {
  const values = new Float64Array(n);
  for (const { start, d, unit } of blocks) for (let k = 0; k < d.length; k++) values[start + k] = d[k] * unit;
  return values;
}

/** A bulge is about the product of two off-diagonal entries. If their squares exceed this, its square is normal. */
const SMALLEST_SQUARE = 2 ** -480;

/** Whether the off-diagonal entry between a and b in a block, given by its square, can be dropped. */
export function isNegligible(square: number, a: number, b: number): boolean {
  return square <= ROUNDOFF * ROUNDOFF * Math.abs(a * b) + SMALLEST_SQUARE;
}

/** The eigenvalue nearer to b of the 2×2 matrix with diagonal (a, b), whose other entries have this nonzero square. */
export function wilkinsonShift(a: number, square: number, b: number): number {
  const half = (a - b) / 2;
  const root = Math.sqrt(half * half + square);
  return b - square / (half < 0 ? half - root : half + root);
}
