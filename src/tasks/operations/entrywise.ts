/** Operations that visit each entry of a tile once. Only the stored part of a target is written. */

import { ZERO } from "../../matrix/scalar.js";
import {
  axpy,
  copy,
  copyReversed,
  fill,
  scale,
  scaleRowsAndColumns,
  symmetrize,
  writeVector,
} from "../../tile/elementwise.js";
import { reduceDifference, reduceRows, reductions } from "../../tile/level2.js";
import { rotateRows } from "../../tile/rotate.js";
import { entries, family } from "../operation.js";
import { choice, complex, flag, list, optional, read, reals, write } from "../parameters.js";

export const entrywise = family("entrywise", {
  /** Y = α. */
  fill: {
    parameters: { alpha: complex, Y: write },
    visits: ({ Y }) => entries(Y),
    run: (core, { alpha, Y }) => fill(core, alpha, Y),
  },
  /** Y = X. */
  copy: {
    parameters: { X: read, Y: write },
    visits: ({ Y }) => entries(Y),
    run: (core, { X, Y }) => copy(core, X, Y),
  },
  /** Y = X with its rows and columns in reverse order. */
  copyReversed: {
    parameters: { X: read, Y: write },
    visits: ({ Y }) => entries(Y),
    run: (core, { X, Y }) => copyReversed(core, X, Y),
  },
  /** Y = α·X. */
  scale: {
    parameters: { alpha: complex, X: read, Y: write },
    visits: ({ Y }) => entries(Y),
    run: (core, { alpha, X, Y }) => scale(core, alpha, X, Y),
  },
  /** Y = Y + α·X. */
  axpy: {
    parameters: { alpha: complex, X: read, Y: write },
    visits: ({ Y }) => entries(Y),
    run: (core, { alpha, X, Y }) => axpy(core, alpha, X, Y),
  },
  /** Y = (diag(r)·X)·diag(c). */
  scaleRowsAndColumns: {
    parameters: { X: read, r: read, c: read, Y: write },
    visits: ({ Y }) => entries(Y),
    run: (core, { r, X, c, Y }) => scaleRowsAndColumns(core, r, X, c, Y),
  },
  /** A = (A + Aᴴ)/2, or (A + Aᵀ)/2. */
  symmetrize: {
    parameters: { A: write, kind: choice(["hermitian", "symmetric"]) },
    visits: ({ A }) => entries(A),
    run: (core, { A, kind }) => symmetrize(core, A, kind === "hermitian"),
  },
  /** Rotates row i of X with row i of Y, by the angle whose cosine and sine are cos(i) and sin(i). */
  rotateRows: {
    parameters: { cos: read, sin: read, X: write, Y: write },
    products: ({ X }) => entries(X),
    run: (core, { cos, sin, X, Y }) => rotateRows(core, cos, sin, X, Y),
  },

  /** y = values. */
  setColumn: {
    parameters: { values: reals, y: write },
    run: (core, { values, y }) => writeVector(core, values, y),
  },
  /** y = the stored diagonal of A. */
  copyDiagonal: {
    parameters: { A: read, y: write },
    visits: ({ y }) => entries(y),
    run: (core, { A, y }) => copy(core, A.diagonal, y),
  },
  /** The stored diagonal of A = α. */
  fillDiagonal: {
    parameters: { alpha: complex, A: write },
    run: (core, { alpha, A }) => fill(core, alpha, A.diagonal),
  },
  /** The stored diagonal of A = x. */
  setDiagonal: {
    parameters: { x: read, A: write },
    run: (core, { x, A }) => copy(core, x, A.diagonal),
  },

  /** Folds |A(i, j)|·weights(j) into y(i). The first task of a row of tiles clears y. */
  reduceRows: {
    parameters: { reduction: choice(reductions), A: read, weights: optional(read), y: write, isFirst: flag },
    visits: ({ A }) => entries(A),
    run(core, { reduction, A, weights, y, isFirst }): void {
      if (isFirst) fill(core, ZERO, y);
      reduceRows(core, reduction, A, weights, y);
    },
  },
  /** Folds the largest |A(i, j) − B(i, j)|·weights(j) into y(i). */
  reduceDifference: {
    parameters: { A: read, B: read, weights: read, y: write },
    visits: ({ A }) => entries(A),
    run: (core, { A, B, weights, y }) => reduceDifference(core, A, B, weights, y),
  },

  /**
   * A barrier. It does nothing, but later tasks on any of these workspaces wait for all earlier tasks on any of them.
   */
  fence: {
    parameters: { workspaces: list(write) },
    run: () => {},
  },
});
