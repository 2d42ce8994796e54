/**
 * The operations of the iterative solvers on a device. Triangular solves and double-double sums stay on the processor.
 */

import type { Shader } from "../../../kernels/targets/wgsl/shader.js";
import { shaders } from "../../../kernels/targets/wgsl/shaders.js";
import { upper } from "../../../matrix/structure.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import { partition } from "../../../tile/krylov/basis.js";
import type { Packed } from "../../../tile/krylov/sparse.js";
import type { HostTile, LoweringEntry, Steps } from "./steps.js";
import { lowering } from "./steps.js";

/**
 * Adds a pass over the rows of the first written tile. If it has inner products, a second step adds their terms into
 * `sums`.
 */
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

const column = (X: HostTile, j: number): HostTile => X.slice(0, X.rows, j, j + 1);

/**
 * The shaders of a sparse product take the matrix's indices and values as their first views, and its two sizes as their
 * first scalars.
 */
const streamsOf = ({ indices, values }: Packed<HostTile>): HostTile[] => [indices, values];
const sizesOf = ({ rows, reach }: Packed<HostTile>): number[] => [rows, reach];

/** Sparse indices and the state of CG do not have the scalar type of the vectors, so they are listed as `others`. */
export const KRYLOV: readonly LoweringEntry[] = [
  lowering(sparse.multiply, {
    weight: "heavy",
    others: ({ A }) => [A.indices],
    steps(to, { A, X, Y, sums = to.scratch(1, Y.cols) }): void {
      for (let j = 0; j < Y.cols; j++) {
        pass(to, shaders.multiply, [...streamsOf(A), column(X, j)], [column(Y, j)], sizesOf(A), column(sums, j));
      }
    },
  }),
  lowering(sparse.multiplyAndMeasure, {
    weight: "heavy",
    others: ({ A, state }) => [A.indices, state],
    steps: (to, { A, x, u, state, y, sum }) =>
      pass(to, shaders.multiplyAndMeasure, [...streamsOf(A), x, u, state], [y], sizesOf(A), sum),
  }),
  lowering(sparse.multiplyShifted, {
    weight: "heavy",
    others: ({ A }) => [A.indices],
    steps: (to, { A, x, alpha, beta, u, gamma, w, y }) =>
      pass(
        to,
        shaders.multiplyShifted,
        [...streamsOf(A), x, u, w],
        [y],
        [...sizesOf(A), alpha, beta.re, beta.im, gamma],
      ),
  }),
  lowering(sparse.multiplyByDiagonal, {
    weight: "heavy",
    steps: (to, { d, x, y }) => to.entrywise(shaders.timesEach, [d, x], y),
  }),

  lowering(sparse.innerProducts, { weight: "heavy", steps: (to, { X, Y, C }) => to.dots(X, Y, C) }),
  lowering(sparse.subtractCombination, { weight: "heavy", steps: (to, { X, C, Y }) => to.subtractProduct(X, C, Y) }),
  lowering(sparse.projectAndMeasure, {
    weight: "heavy",
    steps(to, { C, V, sums }): void {
      if (sums.rows > V.cols) return;
      const { before, last } = partition(V, C);
      to.subtractProduct(before, C, last);
      to.dots(V, last, sums);
    },
  }),
  lowering(sparse.projectAndNormalize, {
    weight: "heavy",
    steps(to, { C, R, V }): void {
      const { before, last } = partition(V, C);
      to.subtractProduct(before, C, last);
      to.triangular(shaders.trsm, "right", R.as(upper), last, [0]);
    },
  }),
  lowering(sparse.recombine, {
    weight: "heavy",
    steps(to, { S, V }): void {
      const product = to.scratch(V.rows, S.cols);
      to.multiply(V, S, product);
      to.entrywise(shaders.copy, [product], V.slice(0, V.rows, 0, S.cols));
    },
  }),

  lowering(sparse.findStepLength, {
    weight: "heavy",
    others: ({ state }) => [state],
    steps: (to, { sums, state }) => to.add(shaders.findStepLength, 1, [sums], [state]),
  }),
  lowering(sparse.advanceResidual, {
    weight: "heavy",
    others: ({ state }) => [state],
    steps: (to, { state, v, d, r, sums }) =>
      pass(to, shaders.advanceResidual, [state, v, d ?? v], [r], [Number(d !== undefined)], sums),
  }),
  lowering(sparse.judgeResidual, {
    weight: "heavy",
    others: ({ state }) => [state],
    steps: (to, { sums, state }) => to.add(shaders.judgeResidual, 1, [sums], [state]),
  }),
  lowering(sparse.advanceSolution, {
    weight: "heavy",
    others: ({ state }) => [state],
    steps: (to, { state, z, d, p, x, best }) =>
      pass(to, shaders.advanceSolution, [state, z, d ?? z], [p, x, best], [Number(d !== undefined)]),
  }),
];
