/** What the solvers need of a matrix and of a preconditioner. */

import type { Tile } from "../../../tasks/tile.js";
import type { Shift } from "../../../tile/krylov/sparse.js";
import type { Vectors } from "../space.js";

interface Action {
  /** It calls the user's code, so tasks cannot be submitted far ahead of their results. */
  readonly isForeign?: boolean;
  /** y = this·x, in the own rows and so many levels of the halo. */
  apply(x: Vectors, y: Vectors, levels?: number): void;
}

/** The halo of x must be filled, one level further than that of y will be. */
export interface Operator extends Action {
  /** It is the caller's matrix times this power of two, which keeps sums of squares in range. */
  readonly scale: number;
  applyShifted(x: Vectors, y: Vectors, shift: Shift<Vectors>, levels?: number): void;
  /** y = this·x, and the terms of Re(xᴴ·y). It may do nothing if the `state` of CG says that it has ended. */
  applyAndMeasure(x: Vectors, y: Vectors, sums: Vectors, state: Tile): void;
}

/** About the inverse of an operator, up to a positive factor. Only a diagonal one can work in a halo. */
export interface Preconditioner extends Action {
  readonly diagonal?: Vectors;
}
