/** What the solvers need of a matrix and of a preconditioner. */

import type { Tile } from "../../../tasks/tile.js";
import type { Shift } from "../../../tile/krylov/sparse.js";
import type { Vectors } from "../space.js";

interface Action {
  /** Applying this calls the user's code, so tasks cannot be submitted far ahead of their results. */
  readonly callsUserCode?: boolean;
  /** y = this·x, in the own rows and in the first `levels` levels of the halo. */
  apply(x: Vectors, y: Vectors, levels?: number): void;
}

/** A matrix as the solvers apply it. The halo of x must be filled one level further than that of y will be. */
export interface Operator extends Action {
  /** The operator is the caller's matrix times this power of two, which keeps sums of squares in range. */
  readonly scale: number;
  applyShifted(x: Vectors, y: Vectors, shift: Shift<Vectors>, levels?: number): void;
  /** y = this·x, and the terms of Re(xᴴ·y). It may do nothing if the `state` of CG says that it has ended. */
  applyAndMeasure(x: Vectors, y: Vectors, sums: Vectors, state: Tile): void;
}

/** An approximate inverse of an operator, up to a positive factor. Only a diagonal one can be applied in a halo. */
export interface Preconditioner extends Action {
  readonly diagonal?: Vectors;
}
