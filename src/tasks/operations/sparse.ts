/**
 * The operations of the iterative solvers. Each works on one block of rows, and writes that block's partial sums for
 * any inner product.
 */

import {
  innerProducts,
  projectAndMeasure,
  projectAndNormalize,
  recombine,
  subtractCombination,
} from "../../tile/krylov/basis.js";
import {
  advanceResidual,
  advanceSolution,
  findStepLength,
  isOpen,
  judgeResidual,
} from "../../tile/krylov/conjugate-gradients.js";
import { multiplyByDiagonal, multiplyShifted, multiplySparse, solveSparse } from "../../tile/krylov/sparse.js";
import { entries, family } from "../operation.js";
import { complex, flag, integer, list, optional, read, real, reals, record, write } from "../parameters.js";

const packed = record({ indices: read, values: read, rows: integer, reach: integer });

/**
 * The parameters of a step that updates CG's `state` from the partial sums of all blocks. The task also reads each
 * block's part of `sums`, in `parts`, so that it waits for the tasks that write them.
 */
const decision = { sums: read, parts: list(read), state: write };

export const sparse = family("sparse", {
  /** Y = A·X, and the squared length of each column in `sums`. */
  multiply: {
    parameters: { A: packed, X: read, Y: write, sums: optional(write) },
    products: ({ Y }) => entries(Y),
    run(core, { A, X, Y, sums }): void {
      for (let j = 0; j < Y.cols; j++) {
        multiplySparse(core, A, X.columns(j, j + 1), Y.columns(j, j + 1), sums?.columns(j, j + 1));
      }
    },
  },
  /** y = A·x, and sum = Re(uᴴ·y), unless the `state` of CG says that it has ended. */
  multiplyAndMeasure: {
    parameters: { A: packed, x: read, u: read, state: read, y: write, sum: write },
    products: ({ y }) => entries(y),
    run(core, { A, x, u, state, y, sum }): void {
      if (isOpen(core, state)) multiplySparse(core, A, x, y, sum, u);
    },
  },
  /** y = α·A·x + β·u + γ·w. */
  multiplyShifted: {
    parameters: { A: packed, x: read, alpha: real, beta: complex, u: read, gamma: real, w: read, y: write },
    products: ({ y }) => entries(y),
    run: (core, given) => multiplyShifted(core, given.A, given.x, given.y, given),
  },
  /** y = T⁻¹·b. */
  solve: {
    parameters: { T: packed, isLower: flag, b: read, y: write },
    products: ({ y }) => entries(y),
    run: (core, { T, isLower, b, y }) => solveSparse(core, T, isLower, b, y),
  },
  /** y = diag(d)·x. */
  multiplyByDiagonal: {
    parameters: { d: read, x: read, y: write },
    products: ({ y }) => entries(y),
    run: (core, { d, x, y }) => multiplyByDiagonal(core, d, x, y),
  },

  /** C = Xᴴ·Y. */
  innerProducts: {
    parameters: { X: read, Y: read, C: write },
    products: ({ C }) => entries(C),
    run: (core, { X, Y, C }) => innerProducts(core, X, Y, C),
  },
  /** Y = Y − X·C. */
  subtractCombination: {
    parameters: { X: read, C: read, Y: write },
    products: ({ Y }) => entries(Y),
    run: (core, { X, C, Y }) => subtractCombination(core, X, C, Y),
  },
  /** W = W − Q·C, and then sums = Vᴴ·W, where V ends with the columns of Q and then those of W. */
  projectAndMeasure: {
    parameters: { C: read, V: write, sums: write },
    products: ({ V }) => entries(V),
    run: (core, { C, V, sums }) => projectAndMeasure(core, V, C, sums),
  },
  /** W = (W − Q·C)·R⁻¹, given the reciprocals of R's diagonal. */
  projectAndNormalize: {
    parameters: { C: read, R: read, reciprocals: reals, V: write },
    products: ({ V }) => entries(V),
    run: (core, { C, R, reciprocals, V }) => projectAndNormalize(core, V, C, R, reciprocals),
  },
  /** The first columns of V become V·S. */
  recombine: {
    parameters: { S: read, V: write },
    products: ({ V }) => entries(V),
    run: (core, { S, V }) => recombine(core, V, S),
  },

  // The four steps of a CG iteration, whose scalars stay in the tile `state`. A diagonal preconditioner is d.

  findStepLength: {
    parameters: decision,
    products: ({ state }) => entries(state),
    run: (core, { sums, state }) => findStepLength(core, sums, state),
  },
  advanceResidual: {
    parameters: { state: read, v: read, d: optional(read), r: write, sums: write },
    products: ({ r }) => entries(r),
    run: (core, { state, v, d, r, sums }) => advanceResidual(core, state, v, d, r, sums),
  },
  judgeResidual: {
    parameters: decision,
    products: ({ state }) => entries(state),
    run: (core, { sums, state }) => judgeResidual(core, sums, state),
  },
  advanceSolution: {
    parameters: { state: read, z: read, d: optional(read), p: write, x: write, best: write },
    products: ({ p }) => entries(p),
    run: (core, { state, z, d, p, x, best }) => advanceSolution(core, state, z, d, [p, x, best]),
  },
});
