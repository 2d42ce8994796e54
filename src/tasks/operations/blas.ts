/** The level-3 BLAS on tiles. The structure of the views makes `gemm` serve as hemm, herk and gemmt too. */

import { general } from "../../matrix/structure.js";
import { gemm, multiplyByPanels, multiplyPanels } from "../../tile/gemm.js";
import { Panels, pack, panelsOf } from "../../tile/panels.js";
import { lauum, trmm, trtri } from "../../tile/triangular.js";
import { trsmLeft } from "../../tile/trsm.js";
import { entries, family } from "../operation.js";
import { choice, complex, list, read, record, write } from "../parameters.js";
import type { Tile } from "../tile.js";

const side = choice(["left", "right"]);

function productsOfGemm({ A, C }: { readonly A: Tile; readonly C: Tile }): number {
  return entries(C) * A.cols * (C.structure === general ? 1 : 1 / 2);
}

export const blas = family("blas", {
  /** C = α·A·B + β·C, in the stored part of C. */
  gemm: {
    parameters: { alpha: complex, A: read, B: read, beta: complex, C: write },
    products: productsOfGemm,
    run: (core, { alpha, A, B, beta, C }) => gemm(core, alpha, A, B, beta, C),
  },
  /** Many small products in one task. */
  gemmBatch: {
    parameters: { alpha: complex, beta: complex, items: list(record({ A: read, B: read, C: write })) },
    products: ({ items }) => items.reduce((sum, item) => sum + productsOfGemm(item), 0),
    run(core, { alpha, beta, items }): void {
      for (const { A, B, C } of items) gemm(core, alpha, A, B, beta, C);
    },
  },
  /** B = α·T·B from the left, or α·B·T from the right. */
  trmm: {
    parameters: { side, alpha: complex, T: read, B: write },
    products: ({ T, B }) => (T.rows * entries(B)) / 2,
    run: (core, { side, alpha, T, B }) => (side === "left" ? trmm(core, alpha, T, B) : trmm(core, alpha, T.T, B.T)),
  },
  /** B = T⁻¹·B from the left, or B·T⁻¹ from the right. */
  trsm: {
    parameters: { side, T: read, B: write },
    products: ({ T, B }) => (T.rows * entries(B)) / 2,
    run: (core, { side, T, B }) => (side === "left" ? trsmLeft(core, T, B) : trsmLeft(core, T.T, B.T)),
  },
  /** T = T⁻¹. */
  trtri: {
    parameters: { T: write },
    products: ({ T }) => T.rows ** 3 / 6,
    run: (core, { T }) => trtri(core, T),
  },
  /** The lower triangle of A, which is L, becomes that of Lᴴ·L. */
  lauum: {
    parameters: { A: write },
    products: ({ A }) => A.rows ** 3 / 6,
    run: (core, { A }) => lauum(core, A),
  },

  // The memory executor submits the next three operations in place of `gemm`. The view of a packed copy has the address
  // of the copy and the shape of the original.

  pack: {
    parameters: { side, X: read, packed: write },
    run: (core, { side, X, packed }) => void pack(core, side, X, packed.address),
  },
  /** `gemm` with packed copies of A and of Bᵀ, for a column-major C. */
  packedGemm: {
    parameters: { alpha: complex, A: read, Bt: read, beta: complex, C: write },
    products: productsOfGemm,
    run(core, { alpha, A, Bt, beta, C }): void {
      const left = Panels.packed(core.tuning, "left", A, A.address);
      const right = Panels.packed(core.tuning, "right", Bt, Bt.address);
      multiplyPanels(core, alpha, left, right, beta, C);
    },
  },
  /** `gemm` with a packed copy of Bᵀ alone, because no other task multiplies by A. */
  halfPackedGemm: {
    parameters: { alpha: complex, A: read, Bt: read, beta: complex, C: write },
    products: productsOfGemm,
    run(core, { alpha, A, Bt, beta, C }): void {
      const shared = Panels.packed(core.tuning, C.isColumnMajor ? "right" : "left", Bt, Bt.address);
      if (C.isColumnMajor) multiplyByPanels(core, alpha, A, shared, beta, C);
      else multiplyPanels(core, alpha, shared, panelsOf(core, "right", A, 0), beta, C.T);
    },
  },
});
