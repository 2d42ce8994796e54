/** The operations of the iterative solvers on a device. Triangular solves and double-double sums stay on the processor. */

import type { Shader } from "../../../kernels/targets/wgsl/shader.js";
import { shaders } from "../../../kernels/targets/wgsl/shaders.js";
import { upper } from "../../../matrix/structure.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import { partition } from "../../../tile/krylov/basis.js";
import type { HostTile, Lowering, Lowerings, Steps } from "./steps.js";

/** A pass over the rows of the first write. Its inner products, if any, reach `sums` through a second stage. */
function pass(
  to: Steps,
  shader: Shader,
  reads: readonly HostTile[],
  writes: readonly HostTile[],
  scalars: readonly number[],
  sums?: HostTile,
): void {
  if (!sums) {
    to.add(shader, writes[0].rows / shader.threads, reads, writes, scalars);
    return;
  }
  const terms = to.terms(writes[0].rows, sums.rows);
  to.add(shader, terms.rows, reads, [...writes, terms], scalars);
  to.sum(terms, sums);
}

/** @param others The positions of the reads that are indices, or the state of CG. */
function heavy(steps: Lowering["steps"], ...others: number[]): Lowering {
  return { weight: "heavy", steps, others: ({ reads }) => others.map((i) => reads[i]) };
}

function decision(shader: Shader): Lowering {
  return {
    weight: "heavy",
    steps: (to, [sums], state) => to.add(shader, 1, [sums], state),
    others: ({ writes }) => writes,
  };
}

const column = (X: HostTile, j: number): HostTile => X.slice(0, X.rows, j, j + 1);

export const KRYLOV: Lowerings = [
  [
    sparse.multiply,
    heavy((to, [indices, values, X], [Y, sums = to.scratch(1, Y.cols)], scalars) => {
      for (let j = 0; j < Y.cols; j++) {
        pass(to, shaders.multiply, [indices, values, column(X, j)], [column(Y, j)], scalars, column(sums, j));
      }
    }, 0),
  ],
  [
    sparse.multiplyAndMeasure,
    heavy((to, reads, [y, sum], scalars) => pass(to, shaders.multiplyAndMeasure, reads, [y], scalars, sum), 0, 4),
  ],
  [sparse.multiplyShifted, heavy((to, reads, y, scalars) => pass(to, shaders.multiplyShifted, reads, y, scalars), 0)],
  [sparse.multiplyByDiagonal, heavy((to, factors, [y]) => to.entrywise(shaders.timesEach, factors, y))],

  [sparse.innerProducts, heavy((to, [X, Y], [C]) => to.dots(X, Y, C))],
  [sparse.subtractCombination, heavy((to, [X, C], [Y]) => to.subtractProduct(X, C, Y))],
  [
    sparse.projectAndMeasure,
    heavy((to, [C], [V, sums]) => {
      if (sums.rows > V.cols) return;
      const { before, last } = partition(V, C);
      to.subtractProduct(before, C, last);
      to.dots(V, last, sums);
    }),
  ],
  [
    sparse.projectAndNormalize,
    heavy((to, [C, R], [V]) => {
      const { before, last } = partition(V, C);
      to.subtractProduct(before, C, last);
      to.triangular(shaders.trsm, R.as(upper).T, last.T, [0]);
    }),
  ],
  [
    sparse.recombine,
    heavy((to, [S], [V]) => {
      const product = to.scratch(V.rows, S.cols);
      to.multiply(V, S, product);
      to.entrywise(shaders.copy, [product], V.slice(0, V.rows, 0, S.cols));
    }),
  ],

  [sparse.findStepLength, decision(shaders.findStepLength)],
  [
    sparse.advanceResidual,
    heavy((to, [state, v, d], [r, sums]) => {
      pass(to, shaders.advanceResidual, [state, v, d ?? v], [r], [Number(d !== undefined)], sums);
    }, 0),
  ],
  [sparse.judgeResidual, decision(shaders.judgeResidual)],
  [
    sparse.advanceSolution,
    heavy((to, [state, z, d], writes) => {
      pass(to, shaders.advanceSolution, [state, z, d ?? z], writes, [Number(d !== undefined)]);
    }, 0),
  ],
];
