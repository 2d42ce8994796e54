/** What a routine takes and returns: a matrix in memory, or a view of one that is stored elsewhere. */

import type { Band } from "../matrix/band.js";
import { DIAGONAL, isBounded, union, widthOf } from "../matrix/band.js";
import { Matrix } from "../matrix/matrix.js";
import type { StoreView } from "./store.js";

export type Operand = Matrix | StoreView;

/** The number of diagonals of A if it is stored as a band, and otherwise undefined. */
export function bandwidthOf(A: Operand): number | undefined {
  const band = A instanceof Matrix ? A.band : A.store.band;
  return band && isBounded(band) ? Math.max(widthOf(A.shown), 1) : undefined;
}

/** The band of an entrywise result, if every operand is stored as one. */
export function bandOfResult(...operands: Operand[]): Band | undefined {
  if (operands.some((A) => bandwidthOf(A) === undefined)) return undefined;
  return operands.reduce((band, A) => union(band, A.shown), DIAGONAL);
}

/** About how many entries of A are not known to be zero. */
export function entriesOf(A: Operand): number {
  return Math.min(A.rows * A.cols, Math.min(A.rows, A.cols) * (bandwidthOf(A) ?? Math.max(A.rows, A.cols)));
}
