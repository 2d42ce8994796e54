/** The values and vectors of tridiagonal and bidiagonal matrices, and the phases of the vectors. */

import { solveBidiagonalLeaf, solveTridiagonalLeaf } from "../../tile/condensed/leaves.js";
import { findLargest, turnColumns } from "../../tile/phases.js";
import { findRoots, formSecularVectors, recoverWeights } from "../../tile/secular.js";
import { applySweeps } from "../../tile/sweeps.js";
import { entries, family } from "../operation.js";
import { flag, integer, list, optional, read, reals, record, write } from "../parameters.js";

export const spectral = family("spectral", {
  /** Rotates the columns of tiles Z that lie side by side, from column `offset` of the sweeps' window on. */
  applySweeps: {
    parameters: { rotations: read, offset: integer, Z: list(write) },
    products: ({ rotations, Z }) => 2 * entries(rotations) * Z[0].rows,
    run: (core, { rotations, offset, Z }) => applySweeps(core, rotations, offset, Z),
  },

  /**
   * Solves a leaf of divide and conquer, with diagonal d and off-diagonal e, for its values and vectors. NaN marks a
   * failure.
   */
  solveTridiagonalLeaf: {
    parameters: { d: reals, e: reals, Z: write, values: write },
    products: ({ Z }) => entries(Z),
    run: (core, { d, e, Z, values }) => solveTridiagonalLeaf(core, d, e, values, Z),
  },
  solveBidiagonalLeaf: {
    parameters: { d: reals, e: reals, U: write, W: write, values: write },
    products: ({ U }) => entries(U),
    run: (core, { d, e, U, W, values }) => solveBidiagonalLeaf(core, d, e, values, U, W),
  },

  /**
   * Finds the roots of a secular equation from index `first` on, as shifts from their poles. `squares` holds each z².
   */
  findRoots: {
    parameters: { isSquared: flag, poles: reals, squares: reals, first: integer, shifts: write },
    products: ({ poles, shifts }) => shifts.rows * poles.length,
    run: (core, given) => findRoots(core, given, given.shifts),
  },
  /** Recomputes the weights z², from index `first` on, for which the computed roots are exact. */
  recoverWeights: {
    parameters: { isSquared: flag, poles: reals, shifts: reals, first: integer, squares: write },
    products: ({ poles, squares }) => squares.rows * poles.length,
    run: (core, given) => recoverWeights(core, given, given.squares),
  },
  /** Some columns of a merge's vectors, in tiles that lie one under the other: see `SecularVectors`. */
  formSecularVectors: {
    parameters: {
      isSquared: flag,
      lead: integer,
      poles: reals,
      numerators: reals,
      rotations: reals,
      columns: reals,
      pieces: list(write),
    },
    products: ({ pieces }) => entries(pieces[0]),
    run: (core, given) => formSecularVectors(core, given, given.pieces),
  },

  /** Updates the largest entry of each column with a tile X that starts at row `top`. */
  findLargest: {
    parameters: { X: read, top: integer, largest: record({ rows: write, re: write, im: write }) },
    visits: ({ X }) => X.cols,
    run: (core, { X, top, largest }) => findLargest(core, X, top, largest),
  },
  /**
   * Divides each column by the phase of its largest entry. If `top` is absent, X is the other factor of the
   * decomposition, and is multiplied by the phase instead.
   */
  turnColumns: {
    parameters: { largest: record({ rows: read, re: read, im: read }), X: write, top: optional(integer) },
    visits: ({ X }) => entries(X),
    run: (core, { largest, X, top }) => turnColumns(core, largest, X, top),
  },
});
