/** The level-3 BLAS, row exchanges and entrywise operations on a device. */

import { shaders } from "../../../kernels/targets/wgsl/shaders.js";
import { blas } from "../../../tasks/operations/blas.js";
import { elimination } from "../../../tasks/operations/elimination.js";
import { entrywise } from "../../../tasks/operations/entrywise.js";
import { functions } from "../../../tasks/operations/functions.js";
import type { LoweringEntry } from "./steps.js";
import { lowering } from "./steps.js";

/** A device holds pivots in single precision, which represents row numbers exactly up to this many rows. */
const MOST_ROWS = 2 ** 24;

export const DENSE: readonly LoweringEntry[] = [
  lowering(blas.gemm, { weight: "thin", steps: (to, { alpha, A, B, beta, C }) => to.gemm(alpha, A, B, beta, C) }),
  lowering(blas.gemmBatch, {
    weight: "heavy",
    steps(to, { alpha, beta, items }): void {
      for (const { A, B, C } of items) to.gemm(alpha, A, B, beta, C);
    },
  }),
  lowering(blas.trmm, {
    weight: "thin",
    steps: (to, { side, alpha, T, B }) => to.triangular(shaders.trmm, side, T, B, [alpha.re, alpha.im]),
  }),
  lowering(blas.trsm, { weight: "thin", steps: (to, { side, T, B }) => to.triangular(shaders.trsm, side, T, B, [0]) }),
  lowering(elimination.divideByUpper, {
    weight: "thin",
    steps: (to, { U, B }) => to.triangular(shaders.trsm, "right", U, B, [1]),
  }),
  lowering(elimination.swapRows, {
    weight: "light",
    others: ({ pivots }) => [pivots],
    steps(to, { pivots, origin, isReversed, tiles, buffers }): void {
      const [{ rows, cols }] = tiles;
      if (buffers.length > 0 || origin + rows * tiles.length > MOST_ROWS) return;
      to.add(shaders.swapRows, cols / shaders.swapRows.threads, [pivots], tiles, [origin, Number(isReversed)]);
    },
  }),

  lowering(entrywise.fill, {
    weight: "light",
    steps: (to, { alpha, Y }) => to.entrywise(shaders.fill, [], Y, [alpha.re, alpha.im]),
  }),
  lowering(entrywise.copy, {
    weight: "light",
    others: ({ X, Y }) => (X.type.single === Y.type && X !== Y ? [X] : []),
    steps: (to, { X, Y }) => to.entrywise(shaders.copy, [X], Y),
  }),
  lowering(entrywise.scale, {
    weight: "light",
    steps: (to, { alpha, X, Y }) => to.entrywise(shaders.scale, [X], Y, [alpha.re, alpha.im]),
  }),
  lowering(entrywise.axpy, {
    weight: "light",
    steps: (to, { alpha, X, Y }) => to.entrywise(shaders.axpy, [X], Y, [alpha.re, alpha.im], false),
  }),
  lowering(functions.decay, { weight: "light", steps: (to, { Y }) => to.entrywise(shaders.decay, [], Y, [], false) }),
  lowering(functions.power, {
    weight: "light",
    steps: (to, { degree, Y }) => to.entrywise(shaders.power, [], Y, [degree], false),
  }),
];
