/** The operations of the iterative solvers. A packed matrix is the first two reads and the first two scalars. */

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
import {
  multiplyByDiagonal,
  multiplyShifted,
  multiplySparse,
  type Packed,
  solveSparse,
} from "../../tile/krylov/sparse.js";
import type { View } from "../../tile/view.js";
import { family } from "../operation.js";

function packed([indices, values]: readonly View[], [rows, reach]: readonly number[]): Packed {
  return { indices, values, rows, reach };
}

export const sparse = family("sparse", {
  multiply: (core, reads, [Y, sums], scalars) => {
    const column = (X: View, j: number): View => X.columns(j, j + 1);
    for (let j = 0; j < Y.cols; j++) {
      multiplySparse(core, packed(reads, scalars), column(reads[2], j), column(Y, j), sums && column(sums, j));
    }
  },
  multiplyAndMeasure: (core, reads, [y, sum], scalars) => {
    const [x, u, state] = reads.slice(2);
    if (isOpen(core, state)) multiplySparse(core, packed(reads, scalars), x, y, sum, u);
  },
  multiplyShifted: (core, reads, [y], scalars) => {
    const [x, u, w] = reads.slice(2);
    const [alpha, re, im, gamma] = scalars.slice(2);
    multiplyShifted(core, packed(reads, scalars), x, y, { alpha, beta: { re, im }, u, gamma, w });
  },
  solve: (core, reads, [y], scalars) => solveSparse(core, packed(reads, scalars), scalars[2] === 1, reads[2], y),
  multiplyByDiagonal: (core, [d, x], [y]) => multiplyByDiagonal(core, d, x, y),

  innerProducts: (core, [X, Y], [C]) => innerProducts(core, X, Y, C),
  subtractCombination: (core, [X, C], [Y]) => subtractCombination(core, X, C, Y),
  projectAndMeasure: (core, [C], [V, sums]) => projectAndMeasure(core, V, C, sums),
  projectAndNormalize: (core, [C, R], [V], reciprocals) => projectAndNormalize(core, V, C, R, reciprocals),
  recombine: (core, [S], [V]) => recombine(core, V, S),

  findStepLength: (core, [sums], [state]) => findStepLength(core, sums, state),
  advanceResidual: (core, [state, v, d], [r, sums]) => advanceResidual(core, state, v, d, r, sums),
  judgeResidual: (core, [sums], [state]) => judgeResidual(core, sums, state),
  advanceSolution: (core, [state, z, d], writes) => advanceSolution(core, state, z, d, writes),
});
