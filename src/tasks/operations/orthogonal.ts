/** The panels of QR, and the double-double steps of CholQR. */

import { ZERO } from "../../matrix/scalar.js";
import { addDoubled, addGram, factorDoubled, subtractDoubledProduct } from "../../tile/doubled.js";
import { fill } from "../../tile/elementwise.js";
import { geqp3 } from "../../tile/pivoted-qr.js";
import { geqrf } from "../../tile/qr.js";
import { entries, family, heightOf } from "../operation.js";
import { flag, list, optional, read, record, write } from "../parameters.js";

const readDoubled = record({ hi: read, lo: read });
const writeDoubled = record({ hi: write, lo: write });

export const orthogonal = family("orthogonal", {
  /** panel = (I − V·T·Vᴴ)·R. V and R replace the panel, and `workspace` is at least as large. */
  geqrf: {
    parameters: { panel: list(write), T: write, workspace: write },
    products: ({ panel, T }) => T.rows ** 2 * (heightOf(panel) - T.rows / 3),
    run: (core, { panel, T, workspace }) => geqrf(core, panel, T, workspace),
  },
  /** QR with column pivoting of a column-major A. Step j exchanges the columns j and pivots(j). */
  geqp3: {
    parameters: { A: write, tau: write, pivots: write },
    products: ({ A, tau }) => tau.rows * entries(A),
    run: (core, { A, tau, pivots }) => geqp3(core, A, tau, pivots),
  },

  /** C = Xᴴ·Y in double-double, or C + Xᴴ·Y if it `accumulates`. */
  addGram: {
    parameters: { X: read, Y: read, accumulates: flag, C: writeDoubled },
    products: ({ X, Y }) => entries(X) * Y.cols,
    run(core, { X, Y, accumulates, C }): void {
      for (const part of accumulates ? [] : [C.hi, C.lo]) fill(core, ZERO, part);
      addGram(core, X, Y, C);
    },
  },
  /** C = C + X. */
  addDoubled: {
    parameters: { X: readDoubled, C: writeDoubled },
    products: ({ C }) => entries(C.hi),
    run: (core, { X, C }) => addDoubled(core, X, C),
  },
  /** C = C − X·Yᴴ. */
  subtractDoubledProduct: {
    parameters: { X: readDoubled, Y: readDoubled, C: writeDoubled },
    products: ({ C }) => entries(C.hi),
    run: (core, { X, Y, C }) => subtractDoubledProduct(core, X, Y, C),
  },
  /** X = X·L⁻ᴴ. If L is absent, X is replaced by its own Cholesky factor. */
  factorDoubled: {
    parameters: { L: optional(readDoubled), X: writeDoubled },
    products: ({ X }) => entries(X.hi),
    run: (core, { L, X }) => factorDoubled(core, L, X),
  },
});
