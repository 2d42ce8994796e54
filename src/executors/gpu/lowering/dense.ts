/** The level-3 BLAS, row exchanges and entrywise operations on a device. */

import { shaders } from "../../../kernels/targets/wgsl/shaders.js";
import { basic, complexAt } from "../../../tasks/operations/basic.js";
import { functions } from "../../../tasks/operations/functions.js";
import type { Lowering, Lowerings } from "./steps.js";

/** Pivots travel in single precision, which holds the numbers of so many rows. */
const MOST_ROWS = 2 ** 24;

const products: Lowering["steps"] = (to, factors, Cs, s) => {
  for (const [i, C] of Cs.entries()) to.gemm(complexAt(s, 0), factors[2 * i], factors[2 * i + 1], complexAt(s, 1), C);
};

function entrywise(name: keyof typeof shaders, readsTarget: boolean): Lowering {
  return {
    weight: "light",
    steps: (to, Xs, [Y], scalars) => to.entrywise(shaders[name], Xs, Y, scalars, !readsTarget),
  };
}

export const DENSE: Lowerings = [
  [basic.gemm, { weight: "thin", steps: products }],
  [basic.gemmBatch, { weight: "heavy", steps: products }],
  [basic.trmm, { weight: "thin", steps: (to, [T], [B], alpha) => to.triangular(shaders.trmm, T, B, alpha) }],
  [basic.trsm, { weight: "thin", steps: (to, [T], [B]) => to.triangular(shaders.trsm, T, B, [0]) }],
  [basic.divideByUpper, { weight: "thin", steps: (to, [U], [B]) => to.triangular(shaders.trsm, U.T, B.T, [1]) }],
  [
    basic.swapRows,
    {
      weight: "light",
      others: ({ reads }) => reads,
      steps(to, [pivots], column, [origin, isReversed, parcelsFrom]): void {
        const [{ rows, cols }] = column;
        if (parcelsFrom < column.length || origin + rows * column.length > MOST_ROWS) return;
        to.add(shaders.swapRows, cols / shaders.swapRows.threads, [pivots], column, [origin, isReversed]);
      },
    },
  ],
  [basic.fill, entrywise("fill", false)],
  [
    basic.copy,
    {
      ...entrywise("copy", false),
      others: ({ reads, writes: [Y] }) => reads.filter((X) => X.type.single === Y.type && X !== Y),
    },
  ],
  [basic.scale, entrywise("scale", false)],
  [basic.axpy, entrywise("axpy", true)],
  [functions.decay, entrywise("decay", true)],
  [functions.power, entrywise("power", true)],
];
