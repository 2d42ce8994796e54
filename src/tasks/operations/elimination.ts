/**
 * The panels of Cholesky and LU, and LU's pivoting. Pivots are a float64 column: step i exchanges rows i and pivots(i).
 */

import { hermitianLower } from "../../matrix/structure.js";
import { potrf } from "../../tile/cholesky.js";
import { readVector, writeVector } from "../../tile/elementwise.js";
import { gbtrf, getrf } from "../../tile/lu.js";
import { substitute } from "../../tile/substitute.js";
import { PivotRows, swapRows, tradeRows } from "../../tile/swap.js";
import { pivotsOfWinners, playMatch, withoutZeroPivots } from "../../tile/tournament.js";
import { trsmRight } from "../../tile/trsm.js";
import { entries, family, heightOf } from "../operation.js";
import { flag, integer, list, read, real, reals, record, write } from "../parameters.js";

export const elimination = family("elimination", {
  /** A = L·Lᴴ in the lower triangle. A failed pivot leaves zero or NaN on the diagonal. */
  potrf: {
    parameters: { A: write },
    products: ({ A }) => A.rows ** 3 / 6,
    run: (core, { A }) => potrf(core, A.as(hermitianLower)),
  },
  /** P·panel = L·U. The panel starts at row `origin` of its matrix, and `workspace` is at least as large. */
  getrf: {
    parameters: { panel: list(write), pivots: write, origin: integer, threshold: real, workspace: write },
    products: ({ panel, pivots }) => (pivots.rows ** 2 * (heightOf(panel) - pivots.rows / 3)) / 2,
    run: (core, { panel, pivots, origin, threshold, workspace }) =>
      getrf(core, panel, pivots, origin, threshold, workspace),
  },
  /** B = B·U⁻¹, where the zero pivots of U count as 1. */
  divideByUpper: {
    parameters: { U: read, B: write },
    products: ({ U, B }) => (U.rows * entries(B)) / 2,
    run: (core, { U, B }) => trsmRight(core, withoutZeroPivots(core, U), B),
  },

  /** LU of a compact band that had `above` diagonals over the main one. The exchanges are not made in L. */
  gbtrf: {
    parameters: { A: write, above: integer, pivots: write, threshold: real },
    products: ({ A }) => entries(A),
    run: (core, { A, above, pivots, threshold }) => gbtrf(core, A, above, pivots, threshold),
  },
  /** B = L⁻¹·B, where L is the unit lower factor of `gbtrf` or its adjoint, with the exchanges between its steps. */
  eliminate: {
    parameters: { L: read, pivots: read, B: write },
    products: ({ B }) => entries(B),
    run: (core, { L, pivots, B }) => substitute(core, L, B, pivots),
  },

  /**
   * Makes the row exchanges of one panel, or undoes them, in a column of tiles that starts at row `origin`. The pivot
   * rows of remote tiles may be in `buffers`. For each tile of the column, `holders` has the index of the tile or
   * buffer that holds its rows, counting the `tiles` first and then the `buffers`.
   */
  swapRows: {
    parameters: {
      pivots: read,
      origin: integer,
      isReversed: flag,
      tiles: list(write),
      buffers: list(write),
      holders: reals,
    },
    visits: ({ tiles }) => entries(tiles[0]),
    run(core, { pivots, origin, isReversed, tiles, buffers, holders }): void {
      const all = [...tiles, ...buffers.map((view) => new PivotRows(view))];
      const column = holders.map((position) => all[position]);
      swapRows(core, pivots, origin, column, isReversed);
    },
  },
  /**
   * Exchanges the pivot rows of some tiles of a column with the rows of a buffer. For each tile of the column,
   * `positions` has its position among the `tiles`, or −1.
   */
  tradeRows: {
    parameters: { pivots: read, origin: integer, height: integer, tiles: list(write), buffer: write, positions: reals },
    run(core, { pivots, origin, height, tiles, buffer, positions }): void {
      const column = positions.map((position) => tiles[position]);
      tradeRows(core, pivots, origin, height, column, buffer);
    },
  },

  /**
   * One match of tournament pivoting: picks the pivot rows among the `entrants`, and records their row numbers in the
   * whole matrix. The entrants are either tiles, whose first rows have the numbers `tops`, or the winners of earlier
   * matches, whose rows have the numbers `labels`.
   */
  playMatch: {
    parameters: {
      entrants: list(read),
      labels: list(read),
      tops: reals,
      winners: record({ rows: write, labels: write }),
      workspace: write,
    },
    run(core, { entrants, labels, tops, winners, workspace }): void {
      const numbers = entrants.flatMap(({ rows }, i) =>
        labels[i] ? Array.from(readVector(core, labels[i])) : Array.from({ length: rows }, (_, row) => tops[i] + row),
      );
      playMatch(core, entrants, numbers, winners.rows, workspace);
      writeVector(core, numbers.slice(0, winners.rows.rows), winners.labels);
    },
  },
  /** The exchanges that bring the rows numbered in `labels` to the rows from `origin` on. */
  pivotsOfWinners: {
    parameters: { labels: read, origin: integer, pivots: write },
    visits: ({ pivots }) => entries(pivots),
    run: (core, { labels, origin, pivots }) => pivotsOfWinners(core, labels, origin, pivots),
  },
});
